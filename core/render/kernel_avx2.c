/* The kernel, compiled for AVX2. */
#define SQ_LANES 8
#include "base/lanes_x86.h"

#define SQ_KERNEL sq_kernel_avx2
#include "render/cpu_kernel.h"
