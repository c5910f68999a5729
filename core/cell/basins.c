/* This is a watershed in three dimensions. The voxels are taken from the strongest down, and each
 * joins the basin of its strongest neighbour. Where two basins meet, the weaker survives only if
 * its peak stands well above the pass. */
#include "cell/basins.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#define PROMINENCE_DB 7.0F

static int compare_places(const int32_t a[3], const int32_t b[3]) {
  return a[1] != b[1]   ? SQ_ORDER(a[1], b[1])
         : a[0] != b[0] ? SQ_ORDER(a[0], b[0])
                        : SQ_ORDER(a[2], b[2]);
}

static int by_place(const void *a, const void *b) {
  return compare_places(((const sq_basin_voxel *)a)->at, ((const sq_basin_voxel *)b)->at);
}

size_t sq_basin_voxel_from(const sq_basins *basins, const int32_t at[3]) {
  size_t low = 0;
  for (size_t high = basins->count; low < high;) {
    const size_t middle = (low + high) / 2;
    if (compare_places(basins->voxels[middle].at, at) < 0)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static squall_status read_tile(const squall_tree *tree, int least, sq_stack *stack, sq_basins *b,
                               squall_job *job) {
  const sq_encoding *e = &tree->head.encoding;
  const int *tile = stack->address.at;
  SQ_TRY(sq_stack_read(stack, tree, job));
  for (int i = 0; i < SQ_CORE * SQ_CORE; i++) {
    const int x = i % SQ_CORE, y = i / SQ_CORE;
    const uint16_t *column = stack->columns[(y + 1) * SQ_BRICK + x + 1];
    for (int z = 0; z < stack->layers[1]; z++) {
      if (column[z] < least)
        continue;
      if (!SQ_RESERVE(b->voxels, b->capacity, b->count + 1))
        return SQ_NO_MEMORY(job);
      b->voxels[b->count++] = (sq_basin_voxel){{tile[0] * SQ_CORE + x, tile[1] * SQ_CORE + y, z},
                                               (float)(e->offset + e->scale * column[z]),
                                               SIZE_MAX};
    }
  }
  for (size_t axis = 0; axis < 2; axis++) {
    b->tiles[2 * axis] = SQ_MIN(b->tiles[2 * axis], tile[axis]);
    b->tiles[2 * axis + 1] = SQ_MAX(b->tiles[2 * axis + 1], tile[axis] + 1);
  }
  return SQUALL_OK;
}

static squall_status read_voxels(const squall_tree *tree, sq_basins *b, squall_job *job) {
  const sq_encoding *e = &tree->head.encoding;
  const int least =
      (int)SQ_CLAMP(ceil((SQ_BASIN_FLOOR_DBZ - e->offset) / e->scale), SQ_FIRST_ECHO, UINT16_MAX);
  sq_stack *stack = calloc(1, sizeof *stack);
  if (!stack)
    return SQ_NO_MEMORY(job);
  stack->layers[1] = SQ_EARTH_LAYERS >> SQ_BASIN_LEVEL;
  squall_status status = SQUALL_OK;
  for (int32_t i = 0; status == SQUALL_OK && i < tree->head.node_count; i++) {
    const sq_node *node = &tree->nodes[i];
    stack->address = sq_address_of(node->key);
    if (stack->address.level == SQ_BASIN_LEVEL && node->min <= node->max && node->max >= least)
      status = read_tile(tree, least, stack, b, job);
  }
  sq_stack_free(stack);
  free(stack);
  return status;
}

static size_t peak_of(sq_basin_voxel *voxels, size_t i) {
  while (voxels[i].peak != i)
    i = voxels[i].peak = voxels[voxels[i].peak].peak;
  return i;
}

static bool is_stronger(const sq_basin_voxel *a, const sq_basin_voxel *b) {
  return a->dbz != b->dbz ? a->dbz > b->dbz : a < b;
}

static int strongest_first(const void *left, const void *right) {
  const sq_basin_voxel *a = *(const sq_basin_voxel *const *)left,
                       *b = *(const sq_basin_voxel *const *)right;
  return is_stronger(b, a) - is_stronger(a, b);
}

static void flood(sq_basins *b, sq_basin_voxel *voxel) {
  sq_basin_voxel *all = b->voxels, *strongest = voxel, *highest = voxel;
  size_t peaks[6], count = 0;
  voxel->peak = (size_t)(voxel - all);
  for (int side = 0; side < 6; side++) {
    int32_t at[3] = {voxel->at[0], voxel->at[1], voxel->at[2]};
    at[side / 2] += side % 2 ? 1 : -1;
    const size_t next = sq_basin_voxel_from(b, at);
    if (next == b->count || compare_places(all[next].at, at) != 0 || all[next].peak == SIZE_MAX)
      continue;
    peaks[count] = peak_of(all, next);
    strongest = is_stronger(&all[next], strongest) ? &all[next] : strongest;
    highest = is_stronger(&all[peaks[count]], highest) ? &all[peaks[count]] : highest;
    count++;
  }
  for (size_t k = 0; k < count; k++)
    if (all[peaks[k]].dbz - voxel->dbz < PROMINENCE_DB)
      all[peaks[k]].peak = (size_t)(highest - all);
  voxel->peak = strongest->peak;
}

squall_status sq_find_basins(const squall_tree *reflectivity, sq_basins *b, squall_job *job) {
  *b = (sq_basins){.tiles = {INT_MAX, 0, INT_MAX, 0}};
  SQ_TRY(read_voxels(reflectivity, b, job));
  if (b->count == 0)
    return SQUALL_OK;
  qsort(b->voxels, b->count, sizeof *b->voxels, by_place);
  sq_basin_voxel **order = (sq_basin_voxel **)malloc(b->count * sizeof(sq_basin_voxel *));
  if (!order)
    return SQ_NO_MEMORY(job);
  for (size_t i = 0; i < b->count; i++)
    order[i] = &b->voxels[i];
  qsort((void *)order, b->count, sizeof(sq_basin_voxel *), strongest_first);
  for (size_t i = 0; i < b->count; i++)
    flood(b, order[i]);
  for (size_t i = 0; i < b->count; i++)
    b->voxels[i].peak = peak_of(b->voxels, i);
  free((void *)order);
  return SQUALL_OK;
}
