/* The ray caster's entry points on a CUDA device, round the kernel of kernel/traverse.h. */
#include "kernels.h"

#include "kernel/lanes.h"

#include "filter.h"

#define SQ_GROUP_SHARED __shared__
#define SQ_GROUP_X ((int)blockIdx.x)
#define SQ_GROUP_Y ((int)blockIdx.y)
#include "kernel/traverse.h"

/* The bounds ask for room for four groups, which are 1024 threads: half of what the largest
 * multiprocessors hold. */
#define CAST_KERNEL(name, mode)                                                                    \
  __global__ void __launch_bounds__(SQ_SCREEN_TILE_RAYS, 4)                                        \
      name(const __grid_constant__ sq_cast_launch launch) {                                        \
    cast_ray(&launch, mode, (int)threadIdx.x);                                                     \
  }

CAST_KERNEL(sq_cast_composite, SQ_MODE_COMPOSITE)
CAST_KERNEL(sq_cast_shaded, SQ_MODE_SHADED)
CAST_KERNEL(sq_cast_maximum, SQ_MODE_MAXIMUM)
CAST_KERNEL(sq_cast_two_field, SQ_MODE_TWO_FIELD)
CAST_KERNEL(sq_cast_surfaces, SQ_MODE_SURFACES)

const void *sq_cast_kernel(sq_program program) {
  return program == SQ_CAST_COMPOSITE   ? (const void *)sq_cast_composite
         : program == SQ_CAST_SHADED    ? (const void *)sq_cast_shaded
         : program == SQ_CAST_MAXIMUM   ? (const void *)sq_cast_maximum
         : program == SQ_CAST_TWO_FIELD ? (const void *)sq_cast_two_field
                                        : (const void *)sq_cast_surfaces;
}
