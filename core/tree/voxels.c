/* Samples pass through doubles, a run at a time. */
#include "tree/voxels.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { RUN = SQ_WIDEST_BLOCK };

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

SQ_VECTORISED static void swap_bytes(uint8_t *bytes, size_t count, size_t width) {
  for (size_t i = 0; width == 2 && i < count; i++)
    ((uint16_t *)bytes)[i] = __builtin_bswap16(((uint16_t *)bytes)[i]);
  for (size_t i = 0; width == 4 && i < count; i++)
    ((uint32_t *)bytes)[i] = __builtin_bswap32(((uint32_t *)bytes)[i]);
  for (size_t i = 0; width == 8 && i < count; i++)
    ((uint64_t *)bytes)[i] = __builtin_bswap64(((uint64_t *)bytes)[i]);
}

static squall_status load(const sq_voxels *v, size_t first, size_t count, uint8_t *to,
                          squall_job *job) {
  const size_t width = sq_scalar_bytes(v->image.type);
  errno = 0;
  if (pread(v->file, to, count * width, v->offset + (off_t)(first * width)) !=
      (ssize_t)(count * width))
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: cannot read: %s", v->name,
                   errno ? strerror(errno) : "it has become shorter");
  if (v->swapped)
    swap_bytes(to, count, width);
  return SQUALL_OK;
}

/* Values beyond this count as infinite, so that a range never overflows. */
#define LARGEST (DBL_MAX / 4)

typedef struct {
  double min, max, holes, off_lattice;
} statistics;

typedef struct {
  const sq_voxels *voxels;
  size_t count;
  double per_step;   /* The values may all be whole multiples of 1 over this. */
  statistics *found; /* There is one for each thread. */
} scanning;

enum { STRETCH = 1 << 14 };

SQ_VECTORISED static void scan_run(const double *values, int count, double per_step,
                                   statistics *f) {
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
  *f = (statistics){min, max, f->holes + holes, f->off_lattice + off};
}

static squall_status scan_task(void *context, size_t item, int thread, squall_job *job) {
  const scanning *s = context;
  statistics f = s->found[thread];
  if (f.off_lattice > 0)
    return SQUALL_OK;
  size_t first = item * STRETCH, end = SQ_MIN(s->count, first + STRETCH);
  squall_image image = s->voxels->image;
  double loaded[STRETCH];
  if (!image.data) {
    SQ_TRY(load(s->voxels, first, end - first, (uint8_t *)loaded, job));
    image.data = loaded;
    end -= first;
    first = 0;
  }
  for (; first < end; first += RUN) {
    double values[RUN];
    int count = (int)SQ_MIN((size_t)RUN, end - first);
    read_run(&image, first, count, values);
    scan_run(values, count, s->per_step, &f);
  }
  s->found[thread] = f;
  return SQUALL_OK;
}

static squall_status scan(scanning *s, statistics *all, squall_job *job) {
  int threads = sq_thread_count(job);
  *all = (statistics){.min = INFINITY, .max = -INFINITY};
  for (int i = 0; i < threads; i++)
    s->found[i] = *all;
  SQ_TRY(sq_parallel(job, "Measuring values", (s->count + STRETCH - 1) / STRETCH, scan_task, s));
  for (const statistics *f = s->found; f < s->found + threads; f++)
    *all = (statistics){fmin(all->min, f->min), fmax(all->max, f->max), all->holes + f->holes,
                        all->off_lattice + f->off_lattice};
  return SQUALL_OK;
}

/* Chooses 8 bits if they lose nothing, and otherwise 16. Integers lose nothing if their range fits,
 * and nor do floats that were once integers times a power of two. */
static squall_status choose_encoding(scanning *s, sq_voxels *v, bool whole_steps, squall_job *job) {
  statistics all, exact = {0};
  SQ_TRY(scan(s, &all, job));
  const bool integers =
      v->image.type < SQUALL_FLOAT32 && (v->image.component >= 0 || v->image.components == 1);
  int first = all.holes > 0 ? SQ_FIRST_ECHO : 0, bits = 8;
  double low = all.min <= all.max ? all.min : 0, span = all.max - all.min, step = 1;
  for (; span > 1e-300 && bits <= 16; bits += 8) {
    step = exp2(ceil(log2(span / ((1 << bits) - 1 - first))));
    s->per_step = 1 / step;
    if (integers && step <= 1) {
      step = whole_steps ? 1 : step;
      break;
    }
    SQ_TRY(scan(s, &exact, job));
    if (exact.off_lattice == 0)
      break;
    step = span / (65535 - first);
  }
  v->encoding = (sq_encoding){SQ_MIN(bits, 16), first, first, step, low - first * step};
  v->rounding = bits > 16 ? step / 2 : 0;
  return SQUALL_OK;
}

squall_status sq_voxels_measure(sq_voxels *voxels, bool whole_steps, squall_job *job) {
  const squall_image *image = &voxels->image;
  scanning s = {.voxels = voxels, .count = 1};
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
  if ((!image->data && !voxels->name) || image->components < 1 ||
      image->component >= image->components)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the image has no such component");
  s.found = malloc((size_t)sq_thread_count(job) * sizeof *s.found);
  squall_status status =
      s.found ? choose_encoding(&s, voxels, whole_steps, job) : SQ_NO_MEMORY(job);
  free(s.found);
  return status;
}

/* Where the samples of a block are in an image: the index of the first, and the strides of rows and
 * planes. */
typedef struct {
  size_t first, row, plane;
} layout;

SQ_VECTORISED static void encode(const squall_image *image, const sq_encoding *encoding,
                                 layout from, const sq_block *block, int bottom, int top) {
  const double offset = encoding->offset, per_code = 1 / encoding->scale;
  const double lowest = encoding->first_value, highest = (1 << encoding->bits) - 1;
  const int count = block->end[0] - block->begin[0];
  const size_t stride = (size_t)block->size[2];
  for (int y = block->begin[1]; y < block->end[1]; y++, from.first += from.row)
    for (int z = bottom; z < top; z++) {
      double values[RUN];
      int32_t codes[RUN];
      read_run(image, from.first + (size_t)(z - bottom) * from.plane, count, values);
      for (int i = 0; i < count; i++) {
        double code = (values[i] - offset) * per_code + 0.5;
        code = code > lowest ? code : lowest;
        code = code < highest ? code : highest;
        codes[i] = (int32_t)(fabs(values[i]) <= LARGEST ? code : 0);
      }
      uint16_t *out = sq_block_column(block, block->begin[0], y) + z;
      for (int i = 0; i < count; i++)
        out[(size_t)i * stride] = (uint16_t)codes[i];
    }
}

/* Reads a block from the file, PLANES at a time. Short rows are read whole, since a call costs more
 * than the bytes in between. */
static squall_status read_file(const sq_voxels *v, layout in_file, const sq_block *block,
                               squall_job *job) {
  enum { PLANES = 16 };
  const size_t width = sq_scalar_bytes(v->image.type),
               count = (size_t)(block->end[0] - block->begin[0]);
  const size_t rows = (size_t)(block->end[1] - block->begin[1]);
  const bool whole = in_file.row * width <= 4096;
  const layout held = {0, whole ? in_file.row : count, rows * (whole ? in_file.row : count)};
  uint8_t *bytes = malloc(PLANES * held.plane * width);
  squall_image image = v->image;
  image.data = bytes;
  squall_status status = bytes ? SQUALL_OK : SQ_NO_MEMORY(job);
  for (int bottom = block->begin[2]; status == SQUALL_OK && bottom < block->end[2];
       bottom += PLANES) {
    const int top = SQ_MIN(bottom + PLANES, block->end[2]);
    for (size_t z = 0; z < (size_t)(top - bottom); z++, in_file.first += in_file.plane)
      for (size_t y = 0; status == SQUALL_OK && y < (whole ? 1 : rows); y++)
        status =
            load(v, in_file.first + y * in_file.row, count + (whole ? (rows - 1) * held.row : 0),
                 bytes + (z * held.plane + y * held.row) * width, job);
    if (status == SQUALL_OK)
      encode(&image, &v->encoding, held, block, bottom, top);
  }
  free(bytes);
  return status;
}

squall_status sq_voxels_read(const sq_voxels *voxels, const sq_block *block, squall_job *job) {
  const int *size = voxels->image.lattice.size;
  layout from = {0, (size_t)size[0], (size_t)size[0] * (size_t)size[1]};
  for (int axis = 2; axis >= 0; axis--)
    from.first =
        from.first * (size_t)size[axis] + (size_t)(block->first[axis] + block->begin[axis]);
  if (!voxels->image.data)
    return read_file(voxels, from, block, job);
  encode(&voxels->image, &voxels->encoding, from, block, block->begin[2], block->end[2]);
  return SQUALL_OK;
}
