/* The records of a section are decoded in parallel. */
#include "reader/level2/decode.h"

#include <stdlib.h>

enum { MAX_LISTED_LOSSES = 5 };

typedef struct {
  sq_section section;
  squall_fields fields;
  sq_decoded *decoded;
  sq_radials *lists;         /* There is one for each record. */
  sq_record_reader *readers; /* There is one for each thread. */
} decoding;

static squall_status decode_task(void *context, size_t record, int thread, squall_job *job) {
  decoding *d = context;
  return sq_record_read(&d->readers[thread], &d->section, record, d->fields, &d->decoded->unpacked,
                        &d->lists[record], job);
}

/* Returns whether anything was lost. */
static bool report_losses(const sq_section *section, const char *name, squall_job *job) {
  size_t losses = 0;
  for (size_t i = 0; i < section->count; i++) {
    const sq_record *r = &section->records[i];
    if ((r->result == SQ_UNPACKED && !r->strays) || ++losses > MAX_LISTED_LOSSES)
      continue;
    if (r->result == SQ_CUT_SHORT || (r->strays && r->end == section->end))
      sq_warn(job, "%s: the file is cut short %s record %zu. The radials from there on are lost.",
              name, r->strays ? "or damaged after" : "inside", i + 1);
    else
      sq_warn(job, "%s: %srecord %zu of %zu (bytes %zu to %zu) is damaged. Its radials are lost.",
              name, r->strays ? "what follows " : "", i + 1, section->count, r->start, r->end);
  }
  if (losses > MAX_LISTED_LOSSES)
    sq_warn(job, "%s: %zu more records are damaged.", name, losses - MAX_LISTED_LOSSES);
  return losses > 0;
}

/* Moves the radials of `part` to the end of `list`, and its gates to `decoded`. */
static squall_status take_part(sq_radials *part, sq_radials *list, sq_decoded *decoded,
                               squall_job *job) {
  if (!sq_reserve((void *)&decoded->buffers, &decoded->buffer_capacity, decoded->buffer_count + 1,
                  sizeof(void *)))
    return SQ_NO_MEMORY(job);
  decoded->buffers[decoded->buffer_count++] = part->buffer;
  part->buffer = NULL;
  return sq_radials_append(list, part, job);
}

static squall_status read_records(decoding *d, const char *name, sq_radials *list,
                                  squall_job *job) {
  const int threads = sq_thread_count(job);
  const size_t count = d->section.count, before = d->decoded->unpacked.radials;
  d->readers = calloc((size_t)threads, sizeof *d->readers);
  d->lists = calloc(count, sizeof *d->lists);
  squall_status status = d->readers && d->lists ? sq_parallel(job, "Reading", count, decode_task, d)
                                                : SQ_NO_MEMORY(job);
  for (int i = 0; d->readers && i < threads; i++)
    sq_record_reader_free(&d->readers[i]);
  if (status == SQUALL_OK)
    status = sq_radials_reserve(list, list->count + d->decoded->unpacked.radials - before, job);
  for (size_t i = 0; d->lists && i < count; i++) {
    if (status == SQUALL_OK)
      status = take_part(&d->lists[i], list, d->decoded, job);
    sq_radials_free(&d->lists[i]);
  }
  free(d->readers);
  free(d->lists);
  if (status == SQUALL_OK)
    d->decoded->loss_reported |= report_losses(&d->section, name, job);
  return status;
}

/* The gates stay where they are if they fill much of the file, since a copy would raise the peak of
 * memory by more than it is worth. `bytes` then becomes one of the blocks. */
static squall_status read_plain(decoding *d, sq_buffer *bytes, const char *name, sq_radials *list,
                                squall_job *job) {
  sq_radials part = {0};
  squall_status status = sq_section_find_radials(&d->section, d->fields, &part, job);
  if (status == SQUALL_OK && part.cut_short && !d->decoded->loss_reported) {
    sq_warn(job, "%s: the file is cut short inside radial %zu. The radials from there on are lost.",
            name, part.count + 1);
    d->decoded->loss_reported = true;
  }
  const bool adopts =
      part.count > 0 && part.gate_bytes >= bytes->size / 4 && d->section.end == bytes->size;
  if (status == SQUALL_OK && adopts && sq_adopt_gates(&part, bytes->data))
    bytes->data = NULL;
  else if (status == SQUALL_OK)
    status = sq_copy_gates(&part, job);
  if (status == SQUALL_OK)
    status = take_part(&part, list, d->decoded, job);
  sq_radials_free(&part);
  return status;
}

squall_status sq_level2_read(sq_buffer *bytes, size_t start, size_t end, const char *name,
                             squall_fields fields, sq_radials *list, sq_decoded *decoded,
                             squall_job *job) {
  squall_status status = SQUALL_OK;
  end = SQ_MIN(end, bytes->size);
  for (size_t at = start; status == SQUALL_OK && at < end && bytes->data;) {
    decoding d = {.fields = fields, .decoded = decoded};
    status = sq_section_open(bytes->data, at, end, &d.section, job);
    decoded->in_pieces |= d.section.count > 0 || at > start;
    if (status == SQUALL_OK)
      status = d.section.count > 0 ? read_records(&d, name, list, job)
                                   : read_plain(&d, bytes, name, list, job);
    free(d.section.records);
    at = d.section.end;
  }
  free(bytes->data);
  *bytes = (sq_buffer){0};
  return status;
}
