/* The gridder's entry point in OpenCL, round the kernel of kernel/column.h. */
#pragma OPENCL FP_CONTRACT OFF

#include "prelude.h"

#include "kernel/lanes.h"

#define SQ_COUNT_UP atomic_add
#include "kernel/column.h"

SQ_SAME_SIZE(sq_radar_tables);
SQ_SAME_SIZE(sq_radar_view);

__kernel void run(__constant sq_grid_launch *launch, __global const uint8_t *radars,
                  __global const sq_grid_block *blocks, __global const sq_radar_view *views,
                  __global uint32_t *words, __global uint32_t *details) {
  const grid_buffers buffers = {radars, blocks, views, words, details};
  fill_column(launch, &buffers, (int)(get_global_id(0) / SQ_PATCH_COLUMNS),
              (int)(get_global_id(0) % SQ_PATCH_COLUMNS));
}
