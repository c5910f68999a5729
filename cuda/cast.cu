/* The ray caster's entry points on a CUDA device, round the kernel of kernel/traverse.h. */
#include "kernels.h"

#include "kernel/lanes.h"

#include "filter.h"

#define SQ_GROUP_SHARED __shared__
#define SQ_PARKED __shared__ volatile
#define SQ_GROUP_X ((int)blockIdx.x)
#define SQ_GROUP_Y ((int)blockIdx.y)
#include "kernel/traverse.h"

/* The bounds ask for room for `groups` groups on a multiprocessor. Four are 1024 threads, which is
 * half of what the largest hold. Isosurfaces and the Lit look need more registers than that would
 * leave them. */
#define CAST_KERNEL(name, mode, groups)                                                            \
  __global__ void __launch_bounds__(SQ_SCREEN_TILE_RAYS, groups) name(                             \
      SQ_IN_PLACE sq_cast_launch launch, SQ_IN_PLACE cast_buffers buffers, atlas_texture atlas) {  \
    cast_ray(&launch, &buffers, atlas, mode, (int)threadIdx.x);                                    \
  }

CAST_KERNEL(sq_cast_composite, SQ_MODE_COMPOSITE, 4)
CAST_KERNEL(sq_cast_shaded, SQ_MODE_SHADED, 4)
CAST_KERNEL(sq_cast_maximum, SQ_MODE_MAXIMUM, 4)
CAST_KERNEL(sq_cast_two_field, SQ_MODE_TWO_FIELD, 4)
CAST_KERNEL(sq_cast_surfaces, SQ_MODE_SURFACES, 3)
CAST_KERNEL(sq_cast_lit, SQ_MODE_LIT, 2)
CAST_KERNEL(sq_cast_lit_two_field, SQ_MODE_LIT_TWO_FIELD, 2)

const void *sq_cast_kernel(sq_program program) {
  const void *const kernels[] = {
      (const void *)sq_cast_composite,    (const void *)sq_cast_shaded,
      (const void *)sq_cast_maximum,      (const void *)sq_cast_two_field,
      (const void *)sq_cast_surfaces,     (const void *)sq_cast_lit,
      (const void *)sq_cast_lit_two_field};
  return kernels[program];
}
