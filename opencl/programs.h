/* Builds the kernels for a device. */
#ifndef SQ_OPENCL_PROGRAMS_H
#define SQ_OPENCL_PROGRAMS_H

#include "cards.h"

/* Sets the context's kernel for a program, unless it has one. The caller holds its lock. */
squall_status sq_cl_prepare_kernel(sq_context *context, sq_program program, squall_job *job);

#endif
