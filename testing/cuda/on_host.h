/* As much of the CUDA language as the kernels use, so that they compile as C for the stand-in. */
#ifndef SQ_ON_HOST_H
#define SQ_ON_HOST_H

#include <cuda_runtime_api.h>

#undef __global__
#undef __shared__
#undef __grid_constant__
#undef __launch_bounds__
/* NOLINTBEGIN(bugprone-reserved-identifier): the names are CUDA's */
#define __global__ static
#define __shared__ static _Thread_local /* one host thread runs all of a block */
#define __grid_constant__
#define __launch_bounds__(...)
/* NOLINTEND(bugprone-reserved-identifier) */

extern _Thread_local uint3 threadIdx, blockIdx;

void tex3D(float2 *texel, cudaTextureObject_t texture, float x, float y, float z);

static inline unsigned atomicAdd(unsigned *at, unsigned value) {
  unsigned old;
#pragma omp atomic capture
  {
    old = *at;
    *at += value;
  }
  return old;
}

#endif
