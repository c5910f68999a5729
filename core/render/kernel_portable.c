/* The kernel, compiled for any processor. */
#include "base/lanes_portable.h"

#define SQ_KERNEL sq_kernel_portable
#include "render/kernel.h"
