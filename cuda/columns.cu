/* The gridder's entry point on a CUDA device, round the kernel of kernel/column.h. */
#include "kernels.h"

#include "kernel/lanes.h"

#define SQ_COUNT_UP(address, count) atomicAdd(address, count)
#include "kernel/column.h"

/* Left to itself, the compiler spills to make room for more groups than the two asked for here. */
__global__ void __launch_bounds__(SQ_PATCH_COLUMNS, 2)
    sq_fill_column(SQ_IN_PLACE sq_grid_launch launch, SQ_IN_PLACE grid_buffers buffers) {
  fill_column(&launch, &buffers, (int)blockIdx.x, (int)threadIdx.x);
}

const void *sq_columns_kernel(void) {
  return (const void *)sq_fill_column;
}
