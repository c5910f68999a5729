/* Turns OpenCL's error codes into Squall's. */
#ifndef SQ_OPENCL_ERRORS_H
#define SQ_OPENCL_ERRORS_H

#include "base/base.h"

#include <CL/cl.h>

squall_status sq_cl_check(cl_int error, const char *call, squall_job *job);

/* These need a `job` in scope. MAKE is for the functions that return what they make, which is NULL
 * after a failure, and give the error through their last argument. It needs a cl_int `error`. */
#define CALL(function, ...) sq_cl_check(function(__VA_ARGS__), #function, job)
#define MAKE(made, function, ...)                                                                  \
  ((made) = function(__VA_ARGS__, &error), sq_cl_check(error, #function, job))

#endif
