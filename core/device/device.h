/* Lists the devices of both back ends, and chooses one. */
#ifndef SQ_DEVICE_H
#define SQ_DEVICE_H

#include "device/runtime.h"
#include "squall/backend.h"

typedef struct {
  squall_backend backend;
  const sq_runtime *runtime;
  int index; /* The runtime knows it by this. */
  sq_card card;
  sq_context *context; /* This and the channels of a texel are set when it is opened. */
  int channels;
} sq_device;

enum { SQ_MOST_DEVICES = 64 };

/* An entry is a device, or stands for a back end that has none. */
typedef struct {
  int number; /* Users know a device by this, which counts from 1. Otherwise it is 0. */
  sq_device device;
  char fault[300]; /* This says why it cannot be used, or is empty. */
} sq_device_entry;

typedef struct {
  int count;
  sq_device_entry entries[SQ_MOST_DEVICES];
} sq_device_list;

/* Lists CUDA's devices, and then OpenCL's. */
void sq_list_devices(sq_device_list *list);

/* Chooses as squall_backend says, for any back end but the CPU. If there is no device it fails with
 * SQUALL_NO_DEVICE, and the message is the bare cause. */
squall_status sq_choose_device(squall_backend backend, int number, sq_device *device,
                               squall_job *job);
squall_status sq_open_device(sq_device *device, squall_job *job);

squall_status sq_check_backend(squall_backend backend, int number, squall_job *job);

/* Returns whether it is an error to have no device. */
static inline bool sq_insists_on_device(squall_backend backend, int number) {
  return backend != SQUALL_BACKEND_AUTO || number > 0;
}

squall_status sq_refuse_device(squall_backend backend, int number, const char *cause,
                               squall_job *job);

/* Returns "cuda" or "opencl". */
const char *sq_backend_name(squall_backend backend);

#endif
