/* The pinned side of an array of records is also the memory of what the device holds. */
#include "device/buffers.h"

#include <stdlib.h>

enum { NEVER_SENT, SENT, CHANGED };

/* A copy costs a driver some microseconds however short it is. So changed records that lie within
 * this many bytes go in one, and the gap widens until there are no more than this many copies. */
enum { LEAST_GAP = 512, MOST_COPIES = 128 };

squall_status sq_device_buffer_reserve(const sq_device *device, sq_memory kind,
                                       sq_device_buffer *buffer, size_t size, squall_job *job) {
  if (buffer->handle && size <= buffer->size)
    return SQUALL_OK;
  device->runtime->release(device->context, buffer);
  /* A driver refuses an empty buffer, and growing by a quarter at least makes that seldom. */
  const size_t roomy = SQ_MIN(size + size / 4 + 256, device->card.largest_allocation);
  return device->runtime->allocate(device->context, kind, SQ_MAX(roomy, size), buffer, job);
}

squall_status sq_mirror_reserve(const sq_device *device, sq_mirror *mirror, size_t size,
                                squall_job *job) {
  SQ_TRY(sq_device_buffer_reserve(device, SQ_IN_DEVICE, &mirror->on_device, size, job));
  return sq_device_buffer_reserve(device, SQ_PINNED, &mirror->pinned, size, job);
}

squall_status sq_mirror_copy(const sq_device *device, sq_stream *stream, sq_direction direction,
                             const sq_mirror *mirror, size_t offset, size_t size, squall_job *job) {
  return device->runtime->copy(stream, direction, &mirror->on_device, offset,
                               mirror->pinned.host + offset, size, job);
}

void sq_mirror_free(const sq_device *device, sq_mirror *mirror) {
  device->runtime->release(device->context, &mirror->on_device);
  device->runtime->release(device->context, &mirror->pinned);
}

squall_status sq_records_reserve(const sq_device *device, sq_records *records, size_t count,
                                 size_t record_size, squall_job *job) {
  if (count > records->capacity || !records->states) {
    sq_records_free(device, records);
    const size_t capacity = count + count / 2 + 1;
    SQ_TRY(sq_mirror_reserve(device, &records->mirror, capacity * record_size, job));
    records->states = calloc(capacity, 1);
    if (!records->states)
      return SQ_NO_MEMORY(job);
    records->capacity = capacity;
  }
  records->record_size = record_size;
  records->count = count;
  return SQUALL_OK;
}

void sq_records_put(sq_records *records, size_t first, const void *data, size_t size) {
  for (size_t done = 0, i = first; done < size; done += records->record_size, i++) {
    uint8_t *own = records->mirror.pinned.host + i * records->record_size;
    const uint8_t *given = (const uint8_t *)data + done;
    const size_t part = SQ_MIN(size - done, records->record_size);
    if (records->states[i] == NEVER_SENT)
      memset(own, 0, records->record_size);
    else if (memcmp(own, given, part) == 0)
      continue;
    memcpy(own, given, part);
    records->states[i] = CHANGED;
  }
}

/* Finds the next run of records from `*end` on whose changed ones lie at most `gap` apart. */
static bool next_run(const sq_records *records, size_t gap, size_t *begin, size_t *end) {
  const uint8_t *first = memchr(records->states + *end, CHANGED, records->count - *end);
  if (!first)
    return false;
  *begin = (size_t)(first - records->states);
  *end = *begin + 1;
  for (size_t i = *end; i < records->count && i <= *end + gap; i++)
    if (records->states[i] == CHANGED)
      *end = i + 1;
  return true;
}

static size_t count_runs(const sq_records *records, size_t gap) {
  size_t runs = 0;
  for (size_t begin, end = 0; next_run(records, gap, &begin, &end);)
    runs++;
  return runs;
}

squall_status sq_records_send(const sq_device *device, sq_stream *stream, sq_records *records,
                              squall_job *job) {
  const size_t size = records->record_size;
  size_t gap = LEAST_GAP / size;
  while (count_runs(records, gap) > MOST_COPIES)
    gap = 2 * gap + 1;
  for (size_t begin, end = 0; next_run(records, gap, &begin, &end);) {
    SQ_TRY(sq_mirror_copy(device, stream, SQ_TO_DEVICE, &records->mirror, begin * size,
                          (end - begin) * size, job));
    for (size_t i = begin; i < end; i++)
      records->states[i] = records->states[i] == CHANGED ? SENT : records->states[i];
  }
  return SQUALL_OK;
}

void sq_records_free(const sq_device *device, sq_records *records) {
  sq_mirror_free(device, &records->mirror);
  free(records->states);
  *records = (sq_records){0};
}
