/* The kernel, compiled for AVX-512. */
#define SQ_LANES 16
#include "base/lanes_x86.h"

#define SQ_KERNEL sq_kernel_avx512
#include "render/cpu_kernel.h"
