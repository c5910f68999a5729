/* Loads the module of a back end, on first use. */
#ifndef SQ_MODULE_H
#define SQ_MODULE_H

#include "device/runtime.h"
#include "squall/backend.h"

/* `backend` is CUDA or OpenCL. The message says why the module cannot be had. */
squall_status sq_load_runtime(squall_backend backend, const sq_runtime **runtime, squall_job *job);

/* Returns whether the user has named a file for the module. */
bool sq_module_is_named(squall_backend backend);

#endif
