/* The kernel, compiled for NEON. */
#include "base/lanes_neon.h"

#define SQ_KERNEL sq_kernel_neon
#include "render/cpu_kernel.h"
