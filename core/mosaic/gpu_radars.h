/* Puts the radars of a mosaic in one buffer of a device. */
#ifndef SQ_GPU_RADARS_H
#define SQ_GPU_RADARS_H

#include "device/buffers.h"
#include "mosaic/plan.h"

/* A new one is all zeros. */
typedef struct {
  sq_device_buffer buffer, staging;
  uint64_t *offsets; /* Each of the plan's radars that was sent starts here. */
} sq_gpu_radars;

/* Sends the radars that reach `tiles`, and waits until they are there. */
squall_status sq_gpu_radars_send(sq_gpu_radars *radars, const sq_device *device, sq_stream *stream,
                                 const sq_plan *plan, const size_t *tiles, size_t count,
                                 squall_job *job);
void sq_gpu_radars_free(sq_gpu_radars *radars, const sq_device *device);

/* Writes an offset into a member that is a pointer on the host. See SQ_POINTER. */
static inline void sq_set_offset(void *member, uint64_t offset) {
  _Static_assert(sizeof(void *) == sizeof offset, "the host lays structures out as a device does");
  memcpy(member, &offset, sizeof offset);
}

#endif
