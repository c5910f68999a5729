/* Finds the records of a file and decodes them in parallel. */
#include "level2.h"

#include "bzip2/bzip2.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { CONTROL_BYTES = 4, MAX_LISTED_LOSSES = 5 };

typedef struct {
  size_t start, end; /* from its control word to the next record's */
  sq_unpack_result result;
  bool strays; /* it is sound, but the bytes after it are no record */
} record;

typedef struct {
  const uint8_t *data;
  size_t size, body; /* `body` is past the volume header */
  record *records;
  size_t count, capacity;
} container;

static bool record_at(const container *file, size_t at) {
  return at + CONTROL_BYTES < file->size &&
         sq_bzip2_starts(file->data + at + CONTROL_BYTES, file->size - at - CONTROL_BYTES);
}

bool sq_level2_has_records(const uint8_t *start, size_t size) {
  const container file = {.data = start, .size = size};
  return record_at(&file, 0) || record_at(&file, SQ_VOLUME_HEADER_BYTES);
}

static size_t search_record(const container *file, size_t from) {
  for (size_t at = from + CONTROL_BYTES; at < file->size; at++) {
    const uint8_t *found = memchr(file->data + at, 'B', file->size - at);
    if (!found)
      break;
    at = (size_t)(found - file->data);
    if (record_at(file, at - CONTROL_BYTES))
      return at - CONTROL_BYTES;
  }
  return file->size;
}

/* The control word leads to the next record. The magic number is searched for only when it does
 * not, since that can occur inside compressed data. */
static size_t next_record(const container *file, size_t at) {
  if (at + CONTROL_BYTES > file->size)
    return file->size;
  size_t next = at + CONTROL_BYTES + (size_t)llabs((int32_t)sq_u32(file->data + at));
  return next == file->size || record_at(file, next) ? next : search_record(file, at + 1);
}

/* Leaves `count` 0 if the messages are not compressed. */
static squall_status open_container(const sq_buffer *bytes, container *file, squall_job *job) {
  *file = (container){.data = bytes->data, .size = bytes->size};
  file->body = record_at(file, 0) ? 0 : SQ_MIN(SQ_VOLUME_HEADER_BYTES, file->size);
  /* If the first record is damaged, the second still starts within the size of the metadata. */
  container head = *file;
  head.size = SQ_MIN(file->size, (size_t)134 * SQ_FRAME_BYTES);
  if (search_record(&head, file->body) == head.size)
    return SQUALL_OK;
  for (size_t at = file->body; at < file->size; at = file->records[file->count++].end) {
    if (file->count == SQ_MAX_RECORDS)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "it holds more than %d records, which is the limit",
                     SQ_MAX_RECORDS);
    if (!SQ_RESERVE(file->records, file->capacity, file->count + 1))
      return SQ_NO_MEMORY(job);
    file->records[file->count] = (record){.start = at, .end = next_record(file, at)};
  }
  return SQUALL_OK;
}

typedef struct {
  sq_bzip2 *decoder;
  sq_buffer unpacked;
} worker;

typedef struct {
  container file;
  squall_fields fields;
  size_t wanted;
  sq_radials *lists; /* one for each record */
  worker *workers;
  atomic_size_t unpacked_bytes, radial_count;
} decoding;

static void free_worker(worker *w) {
  sq_bzip2_destroy(w->decoder);
  free(w->unpacked.data);
}

static squall_status decode(decoding *d, record *r, worker *w, sq_radials *list, squall_job *job) {
  if (!w->decoder)
    w->decoder = sq_bzip2_create();
  if (!w->decoder)
    return SQ_NO_MEMORY(job);
  size_t start = SQ_MIN(r->start + CONTROL_BYTES, r->end);
  sq_bzip2_usage usage;
  w->unpacked.size = 0;
  r->result = sq_bzip2_unpack(w->decoder, d->file.data + start, r->end - start, SQ_MAX_RECORD_BYTES,
                              &w->unpacked, &usage);
  if (r->result == SQ_OUT_OF_MEMORY)
    return SQ_NO_MEMORY(job);
  if (r->result == SQ_PAST_LIMIT)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "a record unpacks to more than %d MiB, which is the limit",
                   SQ_MAX_RECORD_BYTES >> 20);
  if (atomic_fetch_add(&d->unpacked_bytes, usage.produced) + usage.produced > SQ_MAX_VOLUME_BYTES)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "it unpacks to more than %d MiB, which is the limit",
                   SQ_MAX_VOLUME_BYTES >> 20);
  if (r->result == SQ_CUT_SHORT && r->end < d->file.size)
    r->result = SQ_DAMAGED;
  for (size_t at = start + usage.read; r->result == SQ_UNPACKED && at < r->end && !r->strays; at++)
    r->strays = d->file.data[at] != 0;
  SQ_TRY(sq_find_radials(w->unpacked.data, w->unpacked.size, d->fields, d->wanted, list, job));
  if (atomic_fetch_add(&d->radial_count, list->count) + list->count > SQ_MAX_RADIALS)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "it holds more than %d radials, which is the limit",
                   SQ_MAX_RADIALS);
  return sq_copy_gates(list, job);
}

static squall_status decode_task(void *context, size_t item, int thread, squall_job *job) {
  decoding *d = context;
  return decode(d, &d->file.records[item], &d->workers[thread], &d->lists[item], job);
}

/* Returns whether anything was lost. */
static bool report_losses(const container *file, const char *name, squall_job *job) {
  size_t losses = 0;
  for (size_t i = 0; i < file->count; i++) {
    const record *r = &file->records[i];
    if ((r->result == SQ_UNPACKED && !r->strays) || ++losses > MAX_LISTED_LOSSES)
      continue;
    if (r->result == SQ_CUT_SHORT || (r->strays && r->end == file->size))
      sq_warn(job, "%s: the file is cut short %s record %zu. The radials from there on are lost.",
              name, r->strays ? "or damaged after" : "inside", i + 1);
    else
      sq_warn(job, "%s: %srecord %zu of %zu (bytes %zu to %zu) is damaged. Its radials are lost.",
              name, r->strays ? "what follows " : "", i + 1, file->count, r->start, r->end);
  }
  if (losses > MAX_LISTED_LOSSES)
    sq_warn(job, "%s: %zu more records are damaged.", name, losses - MAX_LISTED_LOSSES);
  return losses > 0;
}

static squall_status read_records(decoding *d, const char *name, sq_parts *parts, squall_job *job) {
  int threads = sq_thread_count(job);
  d->workers = calloc((size_t)threads, sizeof *d->workers);
  if (!d->workers)
    return SQ_NO_MEMORY(job);
  squall_status status = sq_parallel(job, "Reading", d->file.count, decode_task, d);
  for (int i = 0; i < threads; i++)
    free_worker(&d->workers[i]);
  free(d->workers);
  parts->unpacked_bytes = d->unpacked_bytes;
  if (status == SQUALL_OK)
    parts->loss_reported |= report_losses(&d->file, name, job);
  return status;
}

static squall_status read_plain(decoding *d, sq_buffer *bytes, const char *name, sq_parts *parts,
                                squall_job *job) {
  sq_radials *list = d->lists;
  parts->unpacked_bytes += bytes->size;
  SQ_TRY(sq_find_radials(bytes->data + d->file.body, bytes->size - d->file.body, d->fields,
                         d->wanted, list, job));
  if (list->cut_short && !parts->loss_reported) {
    sq_warn(job, "%s: the file is cut short inside radial %zu. The radials from there on are lost.",
            name, list->count + 1);
    parts->loss_reported = true;
  }
  if (list->gate_bytes < bytes->size / 4)
    return sq_copy_gates(list, job);
  list->block = bytes->data; /* a copy would raise the peak by more than it is worth */
  bytes->data = NULL;
  return SQUALL_OK;
}

squall_status sq_level2_read(sq_buffer *bytes, const char *name, squall_fields fields,
                             sq_parts *parts, squall_job *job) {
  decoding d = {.fields = fields, .wanted = SIZE_MAX, .unpacked_bytes = parts->unpacked_bytes};
  squall_status status = open_container(bytes, &d.file, job);
  size_t added = SQ_MAX(d.file.count, 1);
  if (status == SQUALL_OK && !SQ_RESERVE(parts->parts, parts->capacity, parts->count + added))
    status = SQ_NO_MEMORY(job);
  if (status == SQUALL_OK) {
    d.lists = memset(parts->parts + parts->count, 0, added * sizeof *d.lists);
    parts->count += added;
    status = d.file.count > 0 ? read_records(&d, name, parts, job)
                              : read_plain(&d, bytes, name, parts, job);
  }
  free(d.file.records);
  free(bytes->data);
  *bytes = (sq_buffer){0};
  return status;
}

void sq_parts_free(sq_parts *parts) {
  for (size_t i = 0; i < parts->count; i++)
    sq_radials_free(&parts->parts[i]);
  free(parts->parts);
  *parts = (sq_parts){0};
}

squall_status sq_level2_glimpse(const sq_buffer *bytes, sq_glimpse *glimpse, squall_job *job) {
  *glimpse = (sq_glimpse){0};
  decoding d = {.wanted = 1};
  sq_radials list = {0};
  worker w = {0};
  squall_status status = open_container(bytes, &d.file, job);
  glimpse->has_header = d.file.body == SQ_VOLUME_HEADER_BYTES;
  if (glimpse->has_header)
    sq_read_site_id(bytes->data + 20, glimpse->header_id);
  if (status == SQUALL_OK && d.file.count == 0) {
    size_t size = bytes->size - d.file.body;
    status = sq_find_radials(bytes->data + d.file.body, size, 0, 1, &list, job);
    glimpse->cut_short = size % SQ_FRAME_BYTES != 0 || bytes->size < SQ_VOLUME_HEADER_BYTES;
  }
  for (size_t i = 0; status == SQUALL_OK && i < d.file.count && list.count == 0; i++) {
    sq_radials_free(&list);
    status = decode(&d, &d.file.records[i], &w, &list, job);
    glimpse->cut_short |= d.file.records[i].result == SQ_CUT_SHORT;
    glimpse->damaged |= d.file.records[i].result == SQ_DAMAGED;
  }
  glimpse->has_radial = list.count > 0;
  if (glimpse->has_radial) {
    glimpse->radial = list.radials[0];
    glimpse->station = list.station;
    memset(glimpse->radial.gates, 0, sizeof glimpse->radial.gates);
  }
  sq_radials_free(&list);
  free_worker(&w);
  free(d.file.records);
  return status;
}
