/* The kernels, as cudaLaunchKernel takes them. */
#ifndef SQ_KERNELS_H
#define SQ_KERNELS_H

#include "device/runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

const void *sq_cast_kernel(sq_program program);
const void *sq_columns_kernel(void);

#ifdef __cplusplus
}
#endif

#endif
