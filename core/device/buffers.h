/* Buffers on a device that grow, and that are kept equal to a copy on the host. A new one of each
 * kind is all zeros. No work may be using one while it is reserved, written or freed. */
#ifndef SQ_BUFFERS_H
#define SQ_BUFFERS_H

#include "device/device.h"

/* Makes a buffer at least `size` bytes long. Its contents are lost if it grows. */
squall_status sq_device_buffer_reserve(const sq_device *device, sq_memory kind,
                                       sq_device_buffer *buffer, size_t size, squall_job *job);

/* A buffer in the device, and a pinned one on the host. */
typedef struct {
  sq_device_buffer on_device, pinned;
} sq_mirror;

squall_status sq_mirror_reserve(const sq_device *device, sq_mirror *mirror, size_t size,
                                squall_job *job);
/* Starts to copy a range from the one side to the other. */
squall_status sq_mirror_copy(const sq_device *device, sq_stream *stream, sq_direction direction,
                             const sq_mirror *mirror, size_t offset, size_t size, squall_job *job);
void sq_mirror_free(const sq_device *device, sq_mirror *mirror);

/* An array of records that stays in the device. Only those that change are sent. */
typedef struct {
  sq_mirror mirror;
  size_t record_size, count, capacity;
  uint8_t *states;
} sq_records;

/* Makes room for `count` records. If that loses them, each is sent again when it is next put. */
squall_status sq_records_reserve(const sq_device *device, sq_records *records, size_t count,
                                 size_t record_size, squall_job *job);
/* Sets the records from `first` on to `size` bytes of data. */
void sq_records_put(sq_records *records, size_t first, const void *data, size_t size);
squall_status sq_records_send(const sq_device *device, sq_stream *stream, sq_records *records,
                              squall_job *job);
void sq_records_free(const sq_device *device, sq_records *records);

#endif
