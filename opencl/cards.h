/* The devices of every OpenCL platform. device/runtime.h says what the three functions must do. */
#ifndef SQ_OPENCL_CARDS_H
#define SQ_OPENCL_CARDS_H

#include "errors.h"

#include "device/runtime.h"

#include <pthread.h>

struct sq_context {
  cl_device_id device;
  sq_card card;
  int channels;
  cl_context context;
  cl_command_queue queue;         /* This maps and unmaps pinned memory. */
  pthread_mutex_t lock;           /* This guards the kernels, whose arguments are state. */
  cl_kernel kernels[SQ_PROGRAMS]; /* Each is NULL until it is first launched. */
};

squall_status sq_cl_count(int *count, squall_job *job);
squall_status sq_cl_describe(int index, sq_card *card, squall_job *job);
squall_status sq_cl_open(int index, sq_context **context, int *channels, squall_job *job);

#endif
