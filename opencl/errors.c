/* OpenCL has no function that names an error. Those that a user can meet are named here. */
#include "errors.h"

squall_status sq_cl_check(cl_int error, const char *call, squall_job *job) {
  switch (error) {
  case CL_SUCCESS:
    return SQUALL_OK;
  case CL_MEM_OBJECT_ALLOCATION_FAILURE:
  case CL_OUT_OF_HOST_MEMORY:
  case CL_INVALID_BUFFER_SIZE:
  case CL_INVALID_IMAGE_SIZE:
    return SQ_FAIL(job, SQUALL_NO_MEMORY, "%s: out of memory", call);
  case CL_OUT_OF_RESOURCES:
    return SQ_FAIL(job, SQUALL_NO_MEMORY, "%s: out of resources", call);
  case CL_DEVICE_NOT_AVAILABLE:
    return SQ_FAIL(job, SQUALL_NO_DEVICE, "%s: the device is not available", call);
  default:
    return SQ_FAIL(job, SQUALL_NO_DEVICE, "%s: error %d", call, error);
  }
}
