/* Grids the tiles of one plan on a device. */
#ifndef SQ_MOSAIC_GPU_H
#define SQ_MOSAIC_GPU_H

#include "device/device.h"
#include "kernel/grid_launch.h"
#include "mosaic/plan.h"

typedef struct sq_gpu_mosaic sq_gpu_mosaic;

static inline size_t sq_columns_of(const sq_plan *plan, size_t tile) {
  const size_t side = (size_t)sq_columns_across(plan->tiles[tile].leaf_level);
  return side * side;
}

/* The work of gridding a tile is its columns times its radars. */
static inline size_t sq_work_of(const sq_plan *plan, size_t tile) {
  return sq_columns_of(plan, tile) * sq_radars_at(plan, tile);
}

/* Sends the radars that reach `tiles`, which ascend and outlast the mosaic. The mosaic must be
 * ended after a failure too. */
squall_status sq_gpu_mosaic_begin(const sq_device *device, const sq_plan *plan, squall_merge merge,
                                  const size_t *tiles, size_t count, sq_gpu_mosaic **mosaic,
                                  squall_job *job);

/* Does what sq_fill_on_cpu does, with the same codes. Many threads may call it, once for each tile
 * and roughly in order. */
squall_status sq_gpu_mosaic_fill(sq_gpu_mosaic *mosaic, size_t tile, const sq_block *block,
                                 int *top, squall_job *job);
void sq_gpu_mosaic_end(sq_gpu_mosaic *mosaic);

#endif
