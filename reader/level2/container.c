/* Finds the sections and records of a file, and unpacks a record. */
#include "reader/level2/container.h"

#include <stdatomic.h>
#include <stdlib.h>

/* The metadata that opens a volume fills 134 messages. */
enum { CONTROL_BYTES = 4, METADATA_BYTES = 134 * SQ_MESSAGE_BYTES };

static bool record_at(const uint8_t *data, size_t at, size_t end) {
  return at + CONTROL_BYTES < end &&
         sq_bzip2_starts(data + at + CONTROL_BYTES, end - at - CONTROL_BYTES);
}

bool sq_is_level2(const uint8_t *start, size_t size) {
  return (size >= 4 && memcmp(start, "AR2V", 4) == 0) ||
         (size >= 8 && memcmp(start, "ARCHIVE2", 8) == 0) || record_at(start, 0, size) ||
         sq_starts_with_radial(start, size);
}

bool sq_level2_has_records(const uint8_t *start, size_t size) {
  return record_at(start, 0, size) || record_at(start, SQ_VOLUME_HEADER_BYTES, size);
}

static size_t search_record(const uint8_t *data, size_t from, size_t end) {
  for (size_t at = from + CONTROL_BYTES; at < end; at++) {
    const uint8_t *found = memchr(data + at, 'B', end - at);
    if (!found)
      break;
    at = (size_t)(found - data);
    if (record_at(data, at - CONTROL_BYTES, end))
      return at - CONTROL_BYTES;
  }
  return end;
}

/* The control word leads to the next record. The magic number is searched for only when it does
 * not, since that can occur inside compressed data. A volume header on the way ends the section. */
static size_t next_record(sq_section *s, size_t at) {
  if (at + CONTROL_BYTES > s->end)
    return s->end;
  const size_t next = at + CONTROL_BYTES + (size_t)llabs((int32_t)sq_u32(s->data + at));
  if (next == s->end || record_at(s->data, next, s->end))
    return next;
  const size_t found = search_record(s->data, at + 1, s->end);
  const size_t header = sq_find_volume_header(s->data, at, found);
  s->end = header < found ? header : s->end;
  return header;
}

squall_status sq_section_open(const uint8_t *data, size_t start, size_t end, sq_section *section,
                              squall_job *job) {
  const bool bare = record_at(data, start, end) || sq_starts_with_radial(data + start, end - start);
  const size_t body = bare ? start : SQ_MIN(start + SQ_VOLUME_HEADER_BYTES, end);
  *section = (sq_section){.data = data, .start = start, .body = body, .end = end};
  /* If the first record is damaged, the second still starts within the size of the metadata. */
  const size_t reach = SQ_MIN(end, body + METADATA_BYTES), first = search_record(data, body, reach);
  const size_t header = sq_find_volume_header(data, body, first);
  if (header < first || first == reach)
    return SQUALL_OK;
  for (size_t at = body; at < section->end; at = section->records[section->count++].end) {
    if (section->count == SQ_MAX_RECORDS)
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "it holds more than %d records, which is the limit",
                     SQ_MAX_RECORDS);
    if (!SQ_RESERVE(section->records, section->capacity, section->count + 1))
      return SQ_NO_MEMORY(job);
    section->records[section->count] = (sq_record){.start = at, .end = next_record(section, at)};
  }
  return SQUALL_OK;
}

squall_status sq_section_find_radials(sq_section *section, squall_fields fields, sq_radials *list,
                                      squall_job *job) {
  /* Room that is never used costs nothing, and a list that grows leaves its old pages behind. */
  const size_t likely = (section->end - section->start) / SQ_MESSAGE_BYTES + 1;
  SQ_TRY(sq_radials_reserve(list, SQ_MIN(likely, (size_t)SQ_MAX_RADIALS), job));
  size_t used = 0;
  const squall_status status = sq_find_radials(
      section->data + section->body, section->end - section->body, fields, list, &used, job);
  section->end = section->body + used;
  return status;
}

squall_status sq_record_read(sq_record_reader *reader, sq_section *section, size_t index,
                             squall_fields fields, sq_unpacked *total, sq_radials *list,
                             squall_job *job) {
  sq_record *r = &section->records[index];
  if (!reader->decoder)
    reader->decoder = sq_bzip2_create();
  if (!reader->decoder)
    return SQ_NO_MEMORY(job);
  size_t start = SQ_MIN(r->start + CONTROL_BYTES, r->end);
  sq_bzip2_usage usage;
  reader->bytes.size = 0;
  r->result = sq_bzip2_unpack(reader->decoder, section->data + start, r->end - start,
                              SQ_MAX_RECORD_BYTES, &reader->bytes, &usage);
  if (r->result == SQ_OUT_OF_MEMORY)
    return SQ_NO_MEMORY(job);
  if (r->result == SQ_PAST_LIMIT)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "a record unpacks to more than %d MiB, which is the limit",
                   SQ_MAX_RECORD_BYTES >> 20);
  if (atomic_fetch_add(&total->bytes, usage.produced) + usage.produced > SQ_MAX_VOLUME_BYTES)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "it unpacks to more than %d MiB, which is the limit",
                   SQ_MAX_VOLUME_BYTES >> 20);
  if (r->result == SQ_CUT_SHORT && r->end < section->end)
    r->result = SQ_DAMAGED;
  for (size_t at = start + usage.read; r->result == SQ_UNPACKED && at < r->end && !r->strays; at++)
    r->strays = section->data[at] != 0;
  SQ_TRY(sq_find_radials(reader->bytes.data, reader->bytes.size, fields, list, NULL, job));
  if (atomic_fetch_add(&total->radials, list->count) + list->count > SQ_MAX_RADIALS)
    return sq_too_many_radials(job);
  return sq_copy_gates(list, job);
}

void sq_record_reader_free(sq_record_reader *reader) {
  sq_bzip2_destroy(reader->decoder);
  free(reader->bytes.data);
}
