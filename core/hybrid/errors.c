/* Each finest node is reconstructed just as a renderer will, and held against the voxels. */
#include "hybrid/errors.h"

#include "tree/upsample.h"

#include <stdlib.h>
#include <string.h>

static uint8_t normal_at(const sq_block *fine, const uint16_t *voxel, const int at[3], int first) {
  const ptrdiff_t strides[3] = {fine->size[2], (ptrdiff_t)fine->size[0] * fine->size[2], 1};
  int slopes[3];
  for (int axis = 0; axis < 3; axis++) {
    const int ahead = at[axis] + 1 < fine->size[axis] ? voxel[strides[axis]] : *voxel;
    const int behind = at[axis] > 0 ? voxel[-strides[axis]] : *voxel;
    slopes[axis] = (ahead < first ? *voxel : ahead) - (behind < first ? *voxel : behind);
  }
  return sq_pack_normal(slopes[0], slopes[1], slopes[2]);
}

/* Rounds the errors of a node's points, and returns the step. Where few voxels have points, their
 * places take most of the bytes, so a finer step costs little. */
static int round_points(const sq_comparison *c, const sq_block *brick, sq_errors *e, int count) {
  const int most = count > SQ_MOST_POINTS / 8 ? c->threshold : c->threshold / 3;
  const int step = sq_rounding_step(most);
  for (sq_point *p = e->points; p < e->points + count; p++) {
    const int voxel = p->place / 2, rounded = SQ_MIN((p->error + most) / step * step, UINT16_MAX);
    const int guess = sq_block_column(brick, voxel / SQ_CORE % SQ_CORE + 1,
                                      voxel / SQ_CORE / SQ_CORE + 1)[voxel % SQ_CORE + 1];
    /* A point that led to 0 would make a hole, so that one is left exact. */
    if (p->rank == SQ_STATE_RANK ||
        (p->place % 2 && rounded == guess && c->head->encoding.first_blended > 0))
      continue;
    e->largest_left = SQ_MAX(e->largest_left, abs(rounded - p->error));
    p->error = (uint16_t)rounded;
    p->rank = (uint8_t)sq_rank_of(p->error);
  }
  return step;
}

/* Sets the node's range and highest rank, apron included, and returns the count of its points. */
SQ_VECTORISED static int compare_brick(const sq_comparison *c, const sq_block *brick, sq_errors *e,
                                       sq_node *node) {
  const int first = sq_first_in_small(&c->head->encoding), threshold = c->threshold;
  const int dx = brick->first[0] - c->fine->first[0], dy = brick->first[1] - c->fine->first[1],
            dz = brick->first[2] - c->fine->first[2];
  const int begin = brick->begin[2], end = brick->end[2];
  int count = 0, low = UINT16_MAX, high = 0, worst = 0, left = 0;
  for (int y = brick->begin[1]; y < brick->end[1]; y++)
    for (int x = brick->begin[0]; x < brick->end[0]; x++) {
      const uint16_t *guess = sq_block_column(brick, x, y),
                     *truth = sq_block_column(c->fine, x + dx, y + dy) + dz;
      int32_t errors[SQ_BRICK] = {0}, largest = 0;
#pragma omp simd reduction(max : largest, high, left) reduction(min : low)
      for (int z = begin; z < end; z++) {
        const int a = truth[z], b = guess[z];
        const int error = (a < first) != (b < first) ? SQ_STATE_ERROR : a > b ? a - b : b - a;
        const int least = SQ_MIN(a < first ? UINT16_MAX : a, b < first ? UINT16_MAX : b);
        errors[z] = error;
        largest = SQ_MAX(largest, error);
        left = SQ_MAX(left, error > threshold ? 0 : error);
        low = SQ_MIN(low, least);
        high = SQ_MAX(high, SQ_MAX(a, b));
      }
      worst = SQ_MAX(worst, largest);
      if (largest <= threshold || x < 1 || x > SQ_CORE || y < 1 || y > SQ_CORE)
        continue;
      uint32_t wrong = 0;
      for (int z = 0; z < SQ_BRICK; z++)
        wrong |= (uint32_t)(errors[z] > threshold) << z;
      for (wrong &= ((1U << SQ_CORE) - 1) << 1; wrong; wrong &= wrong - 1) {
        const int z = SQ_LOWEST_BIT(wrong), change = truth[z] - guess[z];
        if (!c->store) {
          e->histogram[errors[z]]++;
          continue;
        }
        e->points[count++] = (sq_point){
            (uint16_t)(2 * (((y - 1) * SQ_CORE + x - 1) * SQ_CORE + z - 1) + (change < 0)),
            (uint16_t)(change < 0 ? -change : change),
            (uint8_t)(errors[z] == SQ_STATE_ERROR ? SQ_STATE_RANK
                                                  : sq_rank_of((unsigned)errors[z])),
            c->rounded ? SQ_NO_NORMAL
                       : normal_at(c->fine, truth + z, (int[]){x + dx, y + dy, z + dz}, first)};
      }
    }
  e->largest_left = SQ_MAX(e->largest_left, left);
  const int slack = c->rounded && worst > threshold && low <= high ? threshold : 0;
  node->min = (uint16_t)SQ_MAX(low - slack, SQ_MIN(low, c->head->encoding.first_blended));
  node->max = (uint16_t)SQ_MIN(high + slack, (1 << c->head->encoding.bits) - 1);
  node->constant = (uint16_t)(worst <= threshold ? 0
                              : worst == SQ_STATE_ERROR
                                  ? SQ_STATE_RANK
                                  : sq_rank_of((unsigned)SQ_MIN(worst + slack, UINT16_MAX)));
  return count;
}

static squall_status compare_finest(const sq_comparison *c, sq_address address, sq_errors *e,
                                    sq_node *node, squall_job *job) {
  const sq_grid *grid = &c->head->grid;
  const sq_block brick = sq_block_under(grid, address, 0, e->brick);
  int begin[3], end[3];
  int64_t voxels = 1;
  for (int axis = 0; axis < 3; axis++) {
    begin[axis] = brick.first[axis] + brick.begin[axis];
    end[axis] = brick.first[axis] + brick.end[axis];
    voxels *= SQ_MIN(brick.end[axis] - 1, SQ_CORE);
  }
  sq_upsample(grid, c->small, sq_first_in_small(&c->head->encoding), &brick, begin, end);
  const int count = compare_brick(c, &brick, e, node);
  e->voxels += node->max >= c->head->encoding.first_value ? voxels : 0;
  node->flags |= SQ_LEAF | (count == 0   ? 0
                            : c->rounded ? SQ_HAS_POINTS | SQ_ROUNDED
                                         : SQ_HAS_POINTS);
  if (count == 0)
    return SQUALL_OK;
  e->codec = e->codec ? e->codec : sq_point_codec_create();
  const size_t size = !e->codec ? 0
                      : c->rounded
                          ? sq_rounded_points_pack(e->codec, e->points, count,
                                                   round_points(c, &brick, e, count), node->key)
                          : sq_points_pack(e->codec, e->points, count, node->key);
  if (size == 0)
    return SQ_NO_MEMORY(job);
  e->point_count += count;
  e->bytes += (int64_t)size;
  return sq_store_put_brick(c->store, c->head->id, node->key, sq_point_buffer(e->codec), size, job);
}

/* Widens `parent` by the node. A node without points of its own or near needs no children. */
static squall_status compare(const sq_comparison *c, sq_address address, sq_errors *e,
                             sq_node *parent, squall_job *job) {
  sq_node node = {sq_key(address), UINT16_MAX, 0, 0, SQ_HAS_BRICK | SQ_MADE};
  const size_t before = e->node_count;
  sq_address child;
  for (int octant = 0; octant < 8; octant++)
    if (sq_child(&c->head->grid, address, octant, &child))
      SQ_TRY(compare(c, child, e, &node, job));
  if (address.level == 0)
    SQ_TRY(compare_finest(c, address, e, &node, job));
  if (!c->store || (node.constant == 0 && address.level <= c->small->level)) {
    e->node_count = before;
    node.flags |= SQ_LEAF;
  }
  parent->min = SQ_MIN(parent->min, node.min);
  parent->max = SQ_MAX(parent->max, node.max);
  parent->constant = SQ_MAX(parent->constant, node.constant);
  if (address.level >= c->small->level || node.max < c->head->encoding.first_value)
    return SQUALL_OK;
  if (!SQ_RESERVE(e->nodes, e->node_capacity, e->node_count + 1))
    return SQ_NO_MEMORY(job);
  e->nodes[e->node_count++] = node;
  return SQUALL_OK;
}

squall_status sq_compare(const sq_comparison *comparison, sq_address node, sq_errors *errors,
                         squall_job *job) {
  return compare(comparison, node, errors, &(sq_node){0}, job);
}
