/* The kernel, compiled for any CPU. */
#include "kernel/lanes.h"

#define SQ_KERNEL sq_kernel_portable
#include "render/cpu_kernel.h"
