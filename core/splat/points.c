/* A cloud of any points, with sizes from their spacing. */
#include "splat/grow.h"

#include <float.h>
#include <stdlib.h>

/* Neighbours are sought this far each way along the sorted order. */
enum { WINDOW = 16, NEIGHBOUR = 3, PART = 1 << 16 };

/* The points span this much of the cloud's own space, so that volumes fit a float in any unit. */
#define SPAN 1000.0
#define LEAST_SIDE 1e-6F

typedef struct {
  squall_cloud *cloud;
  sq_leaf_list list;
  float *sides;
  size_t *starts; /* The parts start here, and each grows on its own. */
  size_t part_count, part_capacity;
  sq_subtree *subtrees;
  sq_grower *growers;
} building;

static bool is_sound(const double *position, double value) {
  const double largest = DBL_MAX / 4;
  return fabs(position[0]) < largest && fabs(position[1]) < largest &&
         fabs(position[2]) < largest && fabs(value) < largest;
}

/* Until it has a size, a leaf's shape holds its weight. */
static bool take_points(building *b, const squall_points *points) {
  const size_t count = points->count;
  const double *positions = points->positions, *values = points->values;
  b->cloud->weighed = points->opacity_values != NULL;
  double low[4] = {INFINITY, INFINITY, INFINITY, INFINITY};
  double high[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY}, extent = 0;
  size_t sound = 0;
  for (size_t i = 0; i < count; i++) {
    if (!is_sound(positions + 3 * i, values[i]))
      continue;
    sound++;
    for (size_t k = 0; k < 4; k++) {
      double x = k < 3 ? positions[3 * i + k] : values[i];
      low[k] = SQ_MIN(low[k], x);
      high[k] = SQ_MAX(high[k], x);
    }
  }
  if (sound == 0 || !sq_leaves_reserve(&b->list, sound))
    return sound == 0;
  sq_grid *grid = &b->cloud->grid;
  for (int axis = 0; axis < 3; axis++) {
    grid->origin[axis] = (low[axis] + high[axis]) / 2;
    extent = fmax(extent, high[axis] - low[axis]);
  }
  grid->voxel[0] = grid->voxel[1] = grid->voxel[2] = (extent > 1e-100 ? extent : 1) / SPAN;
  sq_encoding *e = &b->cloud->encoding;
  e->offset = low[3];
  e->scale = high[3] - low[3] > 1e-300 ? (high[3] - low[3]) / UINT16_MAX : 1;
  for (size_t i = 0; i < count; i++) {
    if (!is_sound(positions + 3 * i, values[i]))
      continue;
    sq_leaf *leaf = &b->list.leaves[b->list.count++];
    *leaf = (sq_leaf){.code = (uint16_t)((values[i] - e->offset) / e->scale + 0.5),
                      .shape = sq_shape_of_side(
                          b->cloud->weighed
                              ? sq_weight_of(points->opacity, points->opacity_values[i]) + 1e-12F
                              : 1)};
    for (size_t axis = 0; axis < 3; axis++)
      leaf->at[axis] = (float)((positions[3 * i + axis] - grid->origin[axis]) / grid->voxel[axis]);
  }
  return true;
}

static bool coincide(const sq_leaf *a, const sq_leaf *b) {
  return a->at[0] == b->at[0] && a->at[1] == b->at[1] && a->at[2] == b->at[2];
}

/* Sets the side of each leaf to the distance of its third nearest neighbour, which on a lattice is
 * the spacing, and its volume to its share of a place that it has in common with others. */
static squall_status measure_task(void *context, size_t part, int thread, squall_job *job) {
  (void)thread, (void)job;
  const building *b = context;
  sq_leaf *leaves = b->list.leaves;
  const size_t count = b->list.count, stop = SQ_MIN((part + 1) * PART, count);
  size_t first = part * PART;
  while (first > 0 && first < stop && coincide(&leaves[first - 1], &leaves[first]))
    first++;
  for (size_t end; first < stop; first = end) {
    for (end = first + 1; end < count && coincide(&leaves[first], &leaves[end]);)
      end++;
    float nearest[NEIGHBOUR] = {INFINITY, INFINITY, INFINITY}, square = SPAN * SPAN;
    size_t twins = end - first;
    for (size_t i = first - SQ_MIN(first, (size_t)WINDOW); i < SQ_MIN(end + WINDOW, count); i++) {
      if (i == first)
        i = end - 1;
      const float *p = leaves[i].at, *q = leaves[first].at;
      const float d[3] = {p[0] - q[0], p[1] - q[1], p[2] - q[2]};
      float own = sq_dot(d, d);
      twins += own == 0 && i != end - 1;
      if (own == 0 || (i > 0 && coincide(&leaves[i - 1], &leaves[i])))
        continue;
      for (int k = 0; k < NEIGHBOUR; k++) {
        float larger = SQ_MAX(own, nearest[k]);
        nearest[k] = SQ_MIN(own, nearest[k]);
        own = larger;
      }
    }
    for (int k = 0; k < NEIGHBOUR; k++)
      square = isfinite(nearest[k]) ? nearest[k] : square;
    for (size_t i = first; i < end; i++) {
      b->sides[i] = fmaxf(sqrtf(square), LEAST_SIDE);
      leaves[i].volume = 1 / (float)twins;
    }
  }
  return SQUALL_OK;
}

/* A stray point would otherwise be as large as its distance from the rest. */
static void set_sizes(building *b) {
  enum { SAMPLES = 1001 };
  double samples[SAMPLES];
  for (size_t i = 0; i < SAMPLES; i++)
    samples[i] = b->sides[i * b->list.count / SAMPLES];
  qsort(samples, SAMPLES, sizeof *samples, sq_compare_doubles);
  b->cloud->info.spacing = samples[SAMPLES / 2] * b->cloud->grid.voxel[0];
  const float largest = (float)(8 * samples[SAMPLES * 9 / 10]);
  for (size_t i = 0; i < b->list.count; i++) {
    sq_leaf *leaf = &b->list.leaves[i];
    leaf->volume *= sq_side_of_shape(leaf->shape);
    leaf->shape = sq_shape_of_side(SQ_MIN(b->sides[i], largest));
    float side = sq_side_of_shape(leaf->shape);
    leaf->volume *= side * side * side;
  }
}

static bool find_parts(building *b, size_t start, size_t count) {
  if (count <= PART) {
    if (!SQ_RESERVE(b->starts, b->part_capacity, b->part_count + 2))
      return false;
    b->starts[b->part_count++] = start;
    b->starts[b->part_count] = start + count;
    return true;
  }
  const uint8_t *splits = b->list.splits + start;
  int depth = sq_first_split(splits, count);
  for (size_t first = 0, end; first < count; first = end) {
    end = sq_cell_end(splits, count, depth, first);
    if (!find_parts(b, start + first, end - first))
      return false;
  }
  return true;
}

static squall_status grow_task(void *context, size_t part, int thread, squall_job *job) {
  const building *b = context;
  size_t start = b->starts[part];
  return sq_grow(&b->growers[thread], b->list.leaves + start, b->list.splits + start,
                 b->starts[part + 1] - start, &b->subtrees[part], job);
}

static squall_status build(building *b, squall_job *job) {
  const size_t count = b->list.count;
  const int threads = sq_thread_count(job);
  b->sides = malloc(count * sizeof *b->sides);
  b->growers = malloc((size_t)threads * sizeof *b->growers);
  if (!b->sides || !b->growers || !sq_leaves_sort(&b->list) || !find_parts(b, 0, count))
    return SQ_NO_MEMORY(job);
  SQ_TRY(sq_parallel(job, "Sizing points", (count + PART - 1) / PART, measure_task, b));
  set_sizes(b);
  b->subtrees = malloc(b->part_count * sizeof *b->subtrees);
  if (!b->subtrees)
    return SQ_NO_MEMORY(job);
  for (int i = 0; i < threads; i++)
    b->growers[i] = (sq_grower){.cloud = b->cloud};
  SQ_TRY(sq_parallel(job, "Sorting points", b->part_count, grow_task, b));
  for (size_t part = 0; part < b->part_count; part++)
    b->list.splits[part] = b->list.splits[b->starts[part]];
  return sq_finish_cloud(b->growers, threads, b->subtrees, b->list.splits, b->part_count, job);
}

squall_status squall_cloud_from_points(const squall_points *points, size_t pool_bytes,
                                       squall_cloud **cloud, squall_job *job) {
  *cloud = NULL;
  if (points->count > (size_t)1 << 31)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there are more than 2^31 points, which is the limit");
  building b = {0};
  squall_status status = sq_cloud_create(pool_bytes, &b.cloud, job);
  if (status == SQUALL_OK && !take_points(&b, points))
    status = SQ_NO_MEMORY(job);
  if (status == SQUALL_OK && b.list.count > 0)
    status = build(&b, job);
  sq_leaves_free(&b.list);
  free(b.sides);
  free(b.starts);
  free(b.subtrees);
  free(b.growers);
  if (status == SQUALL_OK)
    *cloud = b.cloud;
  else
    squall_cloud_destroy(b.cloud);
  return status;
}
