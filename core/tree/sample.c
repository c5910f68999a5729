/* Reads a tree at scattered points, or on a lattice. */
#include "tree/tree.h"

#include <math.h>
#include <stdlib.h>

/* A place along one axis of a brick. */
typedef struct {
  int lower, nearest; /* These are voxels, times the axis's stride. */
  float fraction;
} place;

static const int strides[3] = {SQ_VOXEL(1, 0, 0), SQ_VOXEL(0, 1, 0), SQ_VOXEL(0, 0, 1)};

static place place_in(const sq_grid *grid, sq_address node, int axis, double at) {
  double u = ldexp(at, -sq_shift(grid, node.level, axis)) - node.at[axis] * SQ_CORE + 0.5;
  u = SQ_CLAMP(u, 0.5, SQ_CORE + 0.4999);
  return (place){(int)u * strides[axis], (int)(u + 0.5) * strides[axis], (float)(u - (int)u)};
}

/* Returns a code with a fraction, which is trilinear among the voxels that have values. If the
 * nearest voxel has none, it returns that voxel's state. */
SQ_INLINE float interpolate(const uint16_t *codes, int first_value, place x, place y, place z) {
  int nearest = codes[x.nearest + y.nearest + z.nearest];
  if (nearest < first_value)
    return (float)nearest;
  const uint16_t *corner = codes + x.lower + y.lower + z.lower;
  float sum = 0, total = 0;
#pragma GCC unroll 8
  for (int k = 0; k < 8; k++) {
    int code = corner[SQ_VOXEL(k & 1, k >> 1 & 1, k >> 2)];
    float weight = (k & 1 ? x.fraction : 1 - x.fraction) * (k & 2 ? y.fraction : 1 - y.fraction) *
                   (k & 4 ? z.fraction : 1 - z.fraction) * (float)(code >= first_value);
    sum += weight * (float)(code - nearest);
    total += weight;
  }
  return (float)nearest + sum / total;
}

typedef struct {
  int32_t node;
  size_t index;
} query;

static int compare_queries(const void *a, const void *b) {
  return SQ_ORDER(((const query *)a)->node, ((const query *)b)->node);
}

static double to_grid(const sq_grid *grid, int axis, double at) {
  return (at - grid->origin[axis]) / grid->voxel[axis];
}

static int32_t deepest_at(const squall_tree *tree, const double point[3]) {
  const sq_grid *grid = &tree->head.grid;
  int voxel[3];
  for (int axis = 0; axis < 3; axis++) {
    double at = to_grid(grid, axis, point[axis]);
    if (!(at >= 0 && at <= grid->size[axis]))
      return SQ_NO_NODE;
    voxel[axis] = SQ_MIN((int)at, grid->size[axis] - 1);
  }
  int32_t node = sq_tree_root(tree);
  for (int level = sq_root_level(grid); level > 0; level--) {
    int octant = 0;
    for (int axis = 0; axis < 3; axis++)
      octant |= ((voxel[axis] >> sq_shift(grid, level - 1, axis)) / SQ_CORE &
                 sq_splits(grid, level, axis))
                << axis;
    if (tree->links[node].children[octant] == SQ_NO_NODE)
      break;
    node = tree->links[node].children[octant];
  }
  return node;
}

static squall_sample sample_brick(const squall_tree *tree, int32_t node, const uint16_t *codes,
                                  const double point[3]) {
  const sq_encoding *encoding = &tree->head.encoding;
  place p[3];
  for (int axis = 0; axis < 3; axis++)
    p[axis] = place_in(&tree->head.grid, sq_address_of(tree->nodes[node].key), axis,
                       to_grid(&tree->head.grid, axis, point[axis]));
  float code = interpolate(codes, encoding->first_value, p[0], p[1], p[2]);
  if (code < (float)encoding->first_value - 0.5F)
    return (squall_sample){code == SQ_CODE_CLEAR ? SQUALL_CLEAR : SQUALL_UNKNOWN, NAN};
  return (squall_sample){SQUALL_ECHO, encoding->offset + encoding->scale * code};
}

squall_status squall_tree_sample(const squall_tree *tree, size_t count, const double *points,
                                 squall_sample *samples, squall_job *job) {
  query *queries = malloc((count + 1) * sizeof *queries);
  if (!queries)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < count; i++)
    queries[i] = (query){deepest_at(tree, points + 3 * i), i};
  qsort(queries, count, sizeof *queries, compare_queries);
  sq_brick_reader reader = {0};
  squall_status status = SQUALL_OK;
  for (const query *v = queries; status == SQUALL_OK && v < queries + count; v++) {
    samples[v->index] = (squall_sample){SQUALL_UNKNOWN, NAN};
    if (v->node == SQ_NO_NODE)
      continue;
    if (v == queries || v[-1].node != v->node)
      status = sq_read_brick(&reader, tree, v->node, job);
    if (status == SQUALL_OK)
      samples[v->index] = sample_brick(tree, v->node, reader.codes, points + 3 * v->index);
  }
  sq_brick_reader_free(&reader);
  free(queries);
  return status;
}

/* A node, and the part of the lattice that it fills. */
typedef struct {
  int32_t node;
  int begin[3], end[3];
} patch;

typedef struct {
  const squall_tree *tree;
  const squall_lattice *lattice;
  /* If these are set, they place the lattice's points along each axis, in ascending order, and the
   * values are not rounded. */
  const double *const *axes;
  float *values;
  float states[2]; /* These are the values for unknown and for clear. */
  int level;
  patch *patches;
  size_t count, capacity;
  sq_brick_reader *readers;
} resampling;

static double grid_at(const resampling *r, int axis, int index) {
  return to_grid(&r->tree->head.grid, axis,
                 r->axes ? r->axes[axis][index]
                         : r->lattice->origin[axis] + index * r->lattice->spacing[axis]);
}

/* Returns the index at which the points pass a place of grid space. It may lie outside the lattice.
 */
static double index_at(const resampling *r, int axis, double at) {
  if (!r->axes)
    return ceil((at - grid_at(r, axis, 0)) /
                (r->lattice->spacing[axis] / r->tree->head.grid.voxel[axis]));
  int low = 0;
  for (int high = r->lattice->size[axis]; low < high;) {
    const int middle = (low + high) / 2;
    if (grid_at(r, axis, middle) < at)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static bool patch_under(const resampling *r, sq_address address, patch *p) {
  const sq_grid *grid = &r->tree->head.grid;
  double box[6];
  sq_node_box(grid, address, box);
  bool any = true;
  for (int axis = 0; axis < 3; axis++) {
    const double a = index_at(r, axis, box[2 * axis]),
                 b = index_at(r, axis, fmin(box[2 * axis + 1], grid->size[axis]));
    p->begin[axis] = (int)fmin(fmax(fmin(a, b), 0), r->lattice->size[axis]);
    p->end[axis] = (int)fmin(fmax(fmax(a, b), 0), r->lattice->size[axis]);
    any &= p->begin[axis] < p->end[axis];
  }
  return any;
}

/* Lists the patches under `address`, which is the node's own or that of a child that it lacks. */
static bool collect(resampling *r, int32_t node, sq_address address) {
  patch p = {.node = node};
  if (!patch_under(r, address, &p))
    return true;
  const sq_node *n = &r->tree->nodes[node];
  if (n->key != sq_key(address) || n->flags & SQ_LEAF || address.level <= r->level) {
    if (!SQ_RESERVE(r->patches, r->capacity, r->count + 1))
      return false;
    r->patches[r->count++] = p;
    return true;
  }
  sq_address child;
  for (int octant = 0; octant < 8; octant++) {
    int32_t below = r->tree->links[node].children[octant];
    if (sq_child(&r->tree->head.grid, address, octant, &child) &&
        !collect(r, below == SQ_NO_NODE ? node : below, child))
      return false;
  }
  return true;
}

SQ_VECTORISED static void fill_row(const resampling *r, const uint16_t *codes, const place *xs,
                                   int count, place y, place z, float *out) {
  const sq_encoding encoding = r->tree->head.encoding;
  const bool rounds = !r->axes;
  for (int i = 0; i < count; i++) {
    int code = codes[xs[i].nearest + y.nearest + z.nearest];
    if (code < encoding.first_value) {
      out[i] = r->states[code];
      continue;
    }
    const float exact = interpolate(codes, encoding.first_value, xs[i], y, z);
    out[i] =
        (float)(encoding.offset + encoding.scale * (rounds ? (float)(int)(exact + 0.5F) : exact));
  }
}

static squall_status patch_task(void *context, size_t item, int thread, squall_job *job) {
  enum { RUN = 128 };
  const resampling *r = context;
  const patch *p = &r->patches[item];
  const sq_grid *grid = &r->tree->head.grid;
  const int *size = r->lattice->size;
  sq_address address = sq_address_of(r->tree->nodes[p->node].key);
  SQ_TRY(sq_read_brick(&r->readers[thread], r->tree, p->node, job));
  for (int x = p->begin[0]; x < p->end[0]; x += RUN) {
    place xs[RUN];
    int count = SQ_MIN(RUN, p->end[0] - x);
    for (int i = 0; i < count; i++)
      xs[i] = place_in(grid, address, 0, grid_at(r, 0, x + i));
    for (int y = p->begin[1]; y < p->end[1]; y++) {
      place along_y = place_in(grid, address, 1, grid_at(r, 1, y));
      for (int z = p->begin[2]; z < p->end[2]; z++)
        fill_row(r, r->readers[thread].codes, xs, count, along_y,
                 place_in(grid, address, 2, grid_at(r, 2, z)),
                 r->values + ((size_t)z * size[1] + y) * size[0] + x);
    }
  }
  return SQUALL_OK;
}

/* Returns the coarsest level whose voxels are at most a quarter larger than the lattice's cells. */
static int matching_level(const sq_grid *grid, const squall_lattice *lattice) {
  int level = sq_root_level(grid);
  for (int axis = 0; axis < 3; axis++)
    while (level > 0 && ldexp(fabs(grid->voxel[axis]), sq_shift(grid, level, axis)) >
                            1.25 * fabs(lattice->spacing[axis]))
      level--;
  return level;
}

static squall_status resample(resampling r, const char *stage, squall_job *job) {
  const squall_tree *tree = r.tree;
  const int *size = r.lattice->size;
  patch whole;
  sq_address root = {.level = sq_root_level(&tree->head.grid)};
  size_t points = (size_t)size[0] * size[1] * size[2], covered = 1;
  patch_under(&r, root, &whole);
  for (int axis = 0; axis < 3; axis++)
    covered *= (size_t)(whole.end[axis] - whole.begin[axis]);
  for (size_t i = 0; covered < points && i < points; i++)
    r.values[i] = r.states[SQ_CODE_UNKNOWN];

  int threads = sq_thread_count(job);
  r.readers = calloc((size_t)threads, sizeof *r.readers);
  squall_status status = r.readers && collect(&r, sq_tree_root(tree), root)
                             ? sq_parallel(job, stage, r.count, patch_task, &r)
                             : SQ_NO_MEMORY(job);
  for (int i = 0; r.readers && i < threads; i++)
    sq_brick_reader_free(&r.readers[i]);
  free(r.readers);
  free(r.patches);
  return status;
}

squall_status sq_resample(const squall_tree *tree, const squall_lattice *lattice,
                          const float states[2], float *values, squall_job *job) {
  for (int axis = 0; axis < 3; axis++)
    if (lattice->size[axis] < 1 || !isfinite(lattice->origin[axis]) ||
        !isnormal(lattice->spacing[axis]))
      return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the lattice is empty, or has no finite spacing");
  return resample((resampling){tree,
                               lattice,
                               NULL,
                               values,
                               {states[0], states[1]},
                               .level = matching_level(&tree->head.grid, lattice)},
                  "Resampling", job);
}

squall_status sq_sample_along_axes(const squall_tree *tree, const double *const axes[3],
                                   const int counts[3], const float states[2], float *values,
                                   squall_job *job) {
  const squall_lattice lattice = {.size = {counts[0], counts[1], counts[2]}};
  return resample((resampling){tree, &lattice, axes, values, {states[0], states[1]}, .level = 0},
                  NULL, job);
}

squall_status squall_tree_resample(const squall_tree *tree, const squall_lattice *lattice,
                                   float *values, squall_job *job) {
  static const float states[2][2] = {{NAN, NAN}, {SQUALL_UNKNOWN_DBZ, SQUALL_CLEAR_DBZ}};
  return sq_resample(tree, lattice, states[tree->head.encoding.first_blended == SQ_CODE_CLEAR],
                     values, job);
}
