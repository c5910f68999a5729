/* A branch's moments come from its children's, so each leaf is read once. */
#include "splat/grow.h"

enum { BUCKET = 8 };

/* A child, of either kind. The covariance is xx, yx, yy, zx, zy, zz. */
typedef struct {
  float at[3], volume, covariance[6], mean, variance, radius;
} body;

static const int rows[6] = {0, 1, 1, 2, 2, 2}, columns[6] = {0, 0, 1, 0, 1, 2};

SQ_INLINE float reach_of(const float covariance[6]) {
  return SQ_FARTHEST_REACH * SQ_WIDENING * sqrtf(covariance[0] + covariance[2] + covariance[5]);
}

SQ_INLINE body body_of_leaf(const sq_gate_shape *gate_shapes, const sq_leaf *leaf) {
  body b = {{leaf->at[0], leaf->at[1], leaf->at[2]}, leaf->volume, .mean = leaf->code};
  const sq_axes a = sq_leaf_axes(gate_shapes, leaf);
#pragma GCC unroll 6
  for (int k = 0; k < 6; k++)
    b.covariance[k] = a.of[0][rows[k]] * a.of[0][columns[k]] +
                      a.of[1][rows[k]] * a.of[1][columns[k]] +
                      a.of[2][rows[k]] * a.of[2][columns[k]];
  b.radius = reach_of(b.covariance);
  return b;
}

SQ_INLINE void factorise(const float c[6], float radius, int16_t spread[6]) {
  const float least = 1e-6F * (c[0] + c[2] + c[5]) + 1e-36F;
  float l[6];
  l[0] = sqrtf(SQ_MAX(c[0], least));
  l[1] = c[1] / l[0];
  l[3] = c[3] / l[0];
  l[2] = sqrtf(SQ_MAX(c[2] - l[1] * l[1], least));
  l[4] = (c[4] - l[3] * l[1]) / l[2];
  l[5] = sqrtf(SQ_MAX(c[5] - l[3] * l[3] - l[4] * l[4], least));
  const float gain = 1 / (radius * SQ_SPREAD_UNIT + 1e-36F);
  for (int k = 0; k < 6; k++)
    spread[k] = (int16_t)(int)rintf(SQ_CLAMP(l[k] * gain, -32767.0F, 32767.0F));
}

SQ_INLINE void take_moments(const body *bodies, int count, sq_subtree *subtree) {
  sq_branch *branch = &subtree->branch;
  float volume = 0, centre[3] = {0}, mean = 0, covariance[6] = {0}, variance = 0, radius = 0;
  for (const body *b = bodies; b < bodies + count; b++)
    volume += b->volume;
  const float per_volume = 1 / volume;
  for (const body *b = bodies; b < bodies + count; b++) {
    for (int axis = 0; axis < 3; axis++)
      centre[axis] += b->volume * per_volume * (b->at[axis] - bodies->at[axis]);
    mean += b->volume * per_volume * (b->mean - bodies->mean);
  }
  for (int axis = 0; axis < 3; axis++)
    branch->at[axis] = centre[axis] += bodies->at[axis];
  mean += bodies->mean;
  for (const body *b = bodies; b < bodies + count; b++) {
    const float d[3] = {b->at[0] - centre[0], b->at[1] - centre[1], b->at[2] - centre[2]};
    const float weight = b->volume * per_volume, reach = sqrtf(sq_dot(d, d)) + b->radius;
#pragma GCC unroll 6
    for (int k = 0; k < 6; k++)
      covariance[k] += weight * (b->covariance[k] + d[rows[k]] * d[columns[k]]);
    variance += weight * (b->variance + (b->mean - mean) * (b->mean - mean));
    radius = SQ_MAX(radius, reach);
  }
  memcpy(subtree->covariance, covariance, sizeof covariance);
  subtree->mean = mean;
  subtree->variance = variance;
  branch->volume = volume;
  branch->radius = fmaxf(radius, reach_of(covariance));
  branch->mean = (uint16_t)(int)SQ_CLAMP(mean + 0.5F, 0, 65535.0F);
  branch->deviation = (uint16_t)(int)ceilf(sqrtf(variance));
  branch->error = SQ_MAX(branch->error, branch->deviation);
  factorise(covariance, branch->radius, branch->spread);
}

SQ_INLINE void include(sq_subtree *subtree, const float low[3], const float high[3], uint16_t min,
                       uint16_t max) {
  for (int axis = 0; axis < 3; axis++) {
    subtree->low[axis] = SQ_MIN(subtree->low[axis], low[axis]);
    subtree->high[axis] = SQ_MAX(subtree->high[axis], high[axis]);
  }
  subtree->branch.min = SQ_MIN(subtree->branch.min, min);
  subtree->branch.max = SQ_MAX(subtree->branch.max, max);
}

SQ_VECTORISED static void sum_up(const sq_gate_shape *gate_shapes, const sq_subtree *subtrees,
                                 int subtree_count, const sq_leaf *leaves, int leaf_count,
                                 sq_subtree *result) {
  body bodies[SQ_MOST_LEAVES] __attribute__((aligned(16)));
  sq_subtree made = {.branch = {.branch_count = (uint8_t)subtree_count,
                                .leaf_count = (uint8_t)leaf_count,
                                .min = UINT16_MAX},
                     .low = {INFINITY, INFINITY, INFINITY},
                     .high = {-INFINITY, -INFINITY, -INFINITY}};
  uint64_t count = (uint64_t)leaf_count;
  for (int i = 0; i < subtree_count; i++) {
    const sq_branch *b = &subtrees[i].branch;
    bodies[i] = (body){{b->at[0], b->at[1], b->at[2]}, b->volume, {0}, subtrees[i].mean,
                       subtrees[i].variance,           b->radius};
    memcpy(bodies[i].covariance, subtrees[i].covariance, sizeof bodies[i].covariance);
    include(&made, subtrees[i].low, subtrees[i].high, b->min, b->max);
    made.branch.error = SQ_MAX(made.branch.error, b->error);
    count += b->count;
  }
  for (int i = 0; i < leaf_count; i++) {
    bodies[subtree_count + i] = body_of_leaf(gate_shapes, &leaves[i]);
    include(&made, leaves[i].at, leaves[i].at, leaves[i].code, leaves[i].code);
  }
  if (subtree_count + leaf_count > 0)
    take_moments(bodies, subtree_count + leaf_count, &made);
  made.branch.count = (uint32_t)SQ_MIN(count, UINT32_MAX);
  for (int axis = 0; axis < 3; axis++)
    made.branch.size = SQ_MAX(made.branch.size, made.high[axis] - made.low[axis]);
  *result = made;
}

static squall_status adopt(sq_grower *g, const sq_subtree *subtrees, int subtree_count,
                           const sq_leaf *leaves, int leaf_count, sq_subtree *subtree,
                           squall_job *job) {
  sum_up(g->cloud->gate_shapes, subtrees, subtree_count, leaves, leaf_count, subtree);
  int stream = sq_stream_of(subtree->branch.count);
  size_t size = (size_t)subtree_count * sizeof(sq_branch) + (size_t)leaf_count * sizeof *leaves;
  if (!g->pins[stream].bytes || g->used[stream] + size > SQ_PAGE_BYTES) {
    SQ_TRY(sq_pages_add(g->cloud->pages, &g->pins[stream], job));
    g->used[stream] = 0;
  }
  subtree->branch.page = g->pins[stream].number;
  subtree->branch.offset = (uint16_t)g->used[stream];
  uint8_t *to = g->pins[stream].bytes + g->used[stream];
  for (int i = 0; i < subtree_count; i++, to += sizeof(sq_branch))
    memcpy(to, &subtrees[i].branch, sizeof(sq_branch));
  if (leaf_count > 0)
    memcpy(to, leaves, (size_t)leaf_count * sizeof *leaves);
  g->used[stream] += size;
  g->leaf_count += leaf_count;
  g->branch_count++;
  return SQUALL_OK;
}

SQ_VECTORISED int sq_first_split(const uint8_t *splits, size_t count) {
  uint8_t depth = SQ_COINCIDENT;
#pragma omp simd reduction(min : depth)
  for (size_t i = 1; i < count; i++)
    depth = SQ_MIN(depth, splits[i]);
  return depth;
}

size_t sq_cell_end(const uint8_t *splits, size_t count, int depth, size_t first) {
  if (depth == SQ_COINCIDENT)
    return SQ_MIN(first + (count + 7) / 8, count);
  const uint8_t *end = memchr(splits + first + 1, depth, count - first - 1);
  return end ? (size_t)(end - splits) : count;
}

squall_status sq_grow(sq_grower *grower, const sq_leaf *leaves, const uint8_t *splits, size_t count,
                      sq_subtree *subtree, squall_job *job) {
  if (count <= BUCKET)
    return adopt(grower, NULL, 0, leaves, (int)count, subtree, job);
  sq_subtree subtrees[8];
  sq_leaf loose[SQ_MOST_LEAVES];
  int subtree_count = 0, loose_count = 0, depth = sq_first_split(splits, count);
  for (size_t first = 0, end; first < count; first = end) {
    end = sq_cell_end(splits, count, depth, first);
    if (end - first > SQ_LOOSE_LEAVES)
      SQ_TRY(sq_grow(grower, leaves + first, splits + first, end - first,
                     &subtrees[subtree_count++], job));
    else
      for (size_t i = first; i < end; i++)
        loose[loose_count++] = leaves[i];
  }
  return adopt(grower, subtrees, subtree_count, loose, loose_count, subtree, job);
}

static squall_status join(sq_grower *grower, const sq_subtree *subtrees, const uint8_t *splits,
                          size_t count, sq_subtree *subtree, squall_job *job) {
  if (count == 1) {
    *subtree = *subtrees;
    return SQUALL_OK;
  }
  sq_subtree children[8];
  int child_count = 0, depth = sq_first_split(splits, count);
  for (size_t first = 0, end; first < count; first = end) {
    end = sq_cell_end(splits, count, depth, first);
    SQ_TRY(
        join(grower, subtrees + first, splits + first, end - first, &children[child_count++], job));
  }
  return adopt(grower, children, child_count, NULL, 0, subtree, job);
}

squall_status sq_finish_cloud(sq_grower *growers, int grower_count, const sq_subtree *subtrees,
                              const uint8_t *splits, size_t count, squall_job *job) {
  if (count == 0)
    return SQUALL_OK;
  squall_cloud *cloud = growers->cloud;
  squall_cloud_info *info = &cloud->info;
  sq_subtree top;
  SQ_TRY(join(growers, subtrees, splits, count, &top, job));
  for (sq_grower *g = growers; g < growers + grower_count; g++) {
    for (int stream = 0; stream < SQ_STREAMS; stream++)
      sq_pages_release(cloud->pages, &g->pins[stream]);
    info->point_count += g->leaf_count;
    info->node_count += g->branch_count;
  }
  cloud->root = top.branch;
  info->bytes = (int64_t)sq_pages_count(cloud->pages) * SQ_PAGE_BYTES;
  info->min = cloud->encoding.offset + cloud->encoding.scale * top.branch.min;
  info->max = cloud->encoding.offset + cloud->encoding.scale * top.branch.max;
  for (int side = 0; side < 6; side++)
    info->bounds[side] = cloud->grid.origin[side / 2] +
                         cloud->grid.voxel[side / 2] * (side % 2 ? top.high : top.low)[side / 2];
  return SQUALL_OK;
}
