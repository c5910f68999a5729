/* The kernels, as cudaLaunchKernel takes them. Each has three arguments: its own, a structure of
 * the addresses of its buffers, and for the ray caster the texture. */
#ifndef SQ_KERNELS_H
#define SQ_KERNELS_H

#include "device/runtime.h"

/* This lets a kernel point at its argument without a copy. Cards before 7.0 do not have it. */
#if defined(__CUDA_ARCH__) && __CUDA_ARCH__ < 700
#define SQ_IN_PLACE const
#else
#define SQ_IN_PLACE const __grid_constant__
#endif

#ifdef __cplusplus
extern "C" {
#endif

const void *sq_cast_kernel(sq_program program);
const void *sq_columns_kernel(void);

#ifdef __cplusplus
}
#endif

#endif
