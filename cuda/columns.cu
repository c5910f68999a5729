/* The gridder's entry point on a CUDA device, round the kernel of kernel/column.h. */
#include "kernels.h"

#include "kernel/lanes.h"

#define SQ_ATOMIC_MAX atomicMax
#include "kernel/column.h"

__global__ void __launch_bounds__(SQ_PATCH_X *SQ_PATCH_Y)
    sq_fill_column(const __grid_constant__ sq_grid_launch launch) {
  const int x = (int)(blockIdx.x * SQ_PATCH_X + threadIdx.x % SQ_PATCH_X);
  const int y = (int)(blockIdx.y * SQ_PATCH_Y + threadIdx.x / SQ_PATCH_X);
  fill_column(&launch, x, y, (int)gridDim.x * SQ_PATCH_X);
}

const void *sq_columns_kernel(void) {
  return (const void *)sq_fill_column;
}
