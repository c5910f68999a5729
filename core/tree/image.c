/* Builds a tree from a dense image of any scalar type. */
#include "tree/build.h"
#include "tree/tree.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { RUN = 128 }; /* the widest block */

#define READ_AS(type)                                                                              \
  if (image->components == 1)                                                                      \
    for (int i = 0; i < count; i++)                                                                \
      out[i] = (double)((const type *)image->data)[first + i];                                     \
  else                                                                                             \
    for (int i = 0; i < count; i++)                                                                \
      out[i] = (double)((const type *)image->data)[(first + i) * image->components + component];   \
  break

SQ_INLINE void read_component(const squall_image *image, size_t first, int count, int component,
                              double *restrict out) {
  switch (image->type) {
  case SQUALL_INT8:
    READ_AS(int8_t);
  case SQUALL_UINT8:
    READ_AS(uint8_t);
  case SQUALL_INT16:
    READ_AS(int16_t);
  case SQUALL_UINT16:
    READ_AS(uint16_t);
  case SQUALL_INT32:
    READ_AS(int32_t);
  case SQUALL_UINT32:
    READ_AS(uint32_t);
  case SQUALL_INT64:
    READ_AS(int64_t);
  case SQUALL_UINT64:
    READ_AS(uint64_t);
  case SQUALL_FLOAT32:
    READ_AS(float);
  default:
    READ_AS(double);
  }
}

SQ_VECTORISED static void read_run(const squall_image *image, size_t first, int count,
                                   double out[RUN]) {
  read_component(image, first, count, SQ_MAX(image->component, 0), out);
  for (int k = 1; image->component < 0 && k < image->components; k++) {
    double next[RUN];
    read_component(image, first, count, k, next);
    for (int i = 0; i < count; i++)
      out[i] = sqrt(out[i] * out[i] + next[i] * next[i]);
  }
}

/* Values beyond this count as infinite, so that a range never overflows. */
#define LARGEST (DBL_MAX / 4)

typedef struct {
  double min, max, holes, off_lattice;
} findings;

typedef struct {
  const squall_image *image;
  size_t count;
  double per_step; /* of the lattice that the values may lie on */
  findings *found; /* one for each thread */
  sq_encoding encoding;
} scanning;

enum { STRETCH = 1 << 16 };

SQ_VECTORISED static void scan_run(const double *values, int count, double per_step, findings *f) {
  double min = f->min, max = f->max, holes = 0, off = 0;
#pragma omp simd reduction(min : min) reduction(max : max) reduction(+ : holes, off)
  for (int i = 0; i < count; i++) {
    double value = values[i], steps = value * per_step;
    bool finite = fabs(value) <= LARGEST;
    double low = finite ? value : INFINITY, high = finite ? value : -INFINITY;
    min = low < min ? low : min;
    max = high > max ? high : max;
    holes += finite ? 0.0 : 1.0;
    off += (finite & (steps != __builtin_rint(steps))) ? 1.0 : 0.0;
  }
  *f = (findings){min, max, f->holes + holes, f->off_lattice + off};
}

static squall_status scan_task(void *context, size_t item, int thread, squall_job *job) {
  (void)job;
  const scanning *s = context;
  findings f = s->found[thread];
  if (f.off_lattice > 0)
    return SQUALL_OK;
  size_t end = SQ_MIN(s->count, (item + 1) * STRETCH);
  for (size_t first = item * STRETCH; first < end; first += RUN) {
    double values[RUN];
    int count = (int)SQ_MIN((size_t)RUN, end - first);
    read_run(s->image, first, count, values);
    scan_run(values, count, s->per_step, &f);
  }
  s->found[thread] = f;
  return SQUALL_OK;
}

static squall_status scan(scanning *s, findings *all, squall_job *job) {
  int threads = sq_thread_count(job);
  *all = (findings){.min = INFINITY, .max = -INFINITY};
  for (int i = 0; i < threads; i++)
    s->found[i] = *all;
  SQ_TRY(sq_parallel(job, NULL, (s->count + STRETCH - 1) / STRETCH, scan_task, s));
  for (const findings *f = s->found; f < s->found + threads; f++)
    *all = (findings){fmin(all->min, f->min), fmax(all->max, f->max), all->holes + f->holes,
                      all->off_lattice + f->off_lattice};
  return SQUALL_OK;
}

/* Integers, and floats that were once integers times a power of two, lose nothing. */
static squall_status choose_encoding(scanning *s, squall_job *job) {
  findings all, exact;
  SQ_TRY(scan(s, &all, job));
  int first = all.holes > 0 ? SQ_FIRST_ECHO : 0, bits = 8;
  double low = all.min <= all.max ? all.min : 0, span = all.max - all.min, step = 1;
  for (; span > 1e-300 && bits <= 16; bits += 8) {
    step = exp2(ceil(log2(span / ((1 << bits) - 1 - first))));
    s->per_step = 1 / step;
    SQ_TRY(scan(s, &exact, job));
    if (exact.off_lattice == 0)
      break;
    step = span / (65535 - first);
  }
  s->encoding = (sq_encoding){SQ_MIN(bits, 16), first, first, step, low - first * step};
  return SQUALL_OK;
}

SQ_VECTORISED static squall_status fill(void *context, size_t tile, int thread, sq_block *block,
                                        squall_job *job) {
  (void)tile, (void)thread, (void)job;
  const scanning *s = context;
  const int *size = s->image->lattice.size;
  const double offset = s->encoding.offset, per_code = 1 / s->encoding.scale;
  const double lowest = s->encoding.first_value, highest = (1 << s->encoding.bits) - 1;
  int count = block->end[0] - block->begin[0];
  for (int y = block->begin[1]; y < block->end[1]; y++)
    for (int z = block->begin[2]; z < block->end[2]; z++) {
      double values[RUN];
      int32_t codes[RUN];
      size_t row = (size_t)(block->first[2] + z) * size[1] + block->first[1] + y;
      read_run(s->image, row * size[0] + block->first[0] + block->begin[0], count, values);
      for (int i = 0; i < count; i++) {
        double code = (values[i] - offset) * per_code + 0.5;
        code = code > lowest ? code : lowest;
        code = code < highest ? code : highest;
        codes[i] = (int32_t)(fabs(values[i]) <= LARGEST ? code : 0);
      }
      uint16_t *out = sq_block_column(block, block->begin[0], y) + z;
      for (int i = 0; i < count; i++)
        out[(size_t)i * block->size[2]] = (uint16_t)codes[i];
    }
  return SQUALL_OK;
}

static squall_status build(scanning *s, sq_head *head, sq_tile *tiles, size_t tile_count,
                           squall_tree **tree, squall_job *job) {
  const sq_grid *grid = &head->grid;
  int level = sq_tile_level(grid);
  size_t nx = (size_t)sq_bricks_along(grid, level, 0), ny = (size_t)sq_bricks_along(grid, level, 1);
  for (size_t i = 0; i < tile_count; i++)
    tiles[i] = (sq_tile){{level, {(int)(i % nx), (int)(i / nx % ny), (int)(i / nx / ny)}}, 0};
  for (int side = 0; side < 6; side++) {
    int axis = side / 2;
    double at = side & 1 ? grid->size[axis] - grid->inset : grid->inset;
    head->info.value_bounds[side ^ (grid->voxel[axis] < 0)] =
        grid->origin[axis] + at * grid->voxel[axis];
  }
  SQ_TRY(choose_encoding(s, job));
  head->encoding = s->encoding;
  sq_store *store;
  SQ_TRY(sq_store_edit(NULL, &store, job));
  squall_status status =
      sq_build_tree(store, head, NULL, &(sq_filler){tiles, tile_count, fill, s, "Bricking"}, job);
  if (status == SQUALL_OK)
    status = sq_tree_open(store, head, tree, job);
  sq_store_release(store);
  return status;
}

squall_status squall_tree_from_image(const squall_image *image, squall_tree **tree,
                                     squall_job *job) {
  *tree = NULL;
  scanning s = {.image = image, .count = 1};
  for (int axis = 0; axis < 3; axis++) {
    double spacing = fabs(image->lattice.spacing[axis]);
    if (image->lattice.size[axis] < 1 || image->lattice.size[axis] > SQ_MAX_SIDE)
      return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "an image must have 1 to %d samples along each axis",
                     SQ_MAX_SIDE);
    if (!(spacing > 1e-90 && spacing < 1e90 && fabs(image->lattice.origin[axis]) < 1e90))
      return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                     "an image needs a finite origin, and a finite spacing other than 0");
    s.count *= (size_t)image->lattice.size[axis];
  }
  if (!image->data || image->components < 1 || image->component >= image->components)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the image has no such component");
  sq_head head = {.grid = sq_image_grid(&image->lattice, image->cell_data)};
  size_t tile_count = 1;
  for (int axis = 0; axis < 3; axis++)
    tile_count *= (size_t)sq_bricks_along(&head.grid, sq_tile_level(&head.grid), axis);
  sq_tile *tiles = malloc(tile_count * sizeof *tiles);
  s.found = malloc((size_t)sq_thread_count(job) * sizeof *s.found);
  squall_status status =
      tiles && s.found ? build(&s, &head, tiles, tile_count, tree, job) : SQ_NO_MEMORY(job);
  free(tiles);
  free(s.found);
  return status;
}
