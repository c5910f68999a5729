/* The Archive II container (ICD 2620010): a volume header, and then messages, either plain or in
 * bzip2 records. Files that were joined have several headers, and each starts a section. */
#ifndef SQ_CONTAINER_H
#define SQ_CONTAINER_H

#include "reader/io/bzip2/bzip2.h"
#include "reader/level2/messages.h"

typedef struct {
  size_t start, end; /* A record runs from its control word to the next record's. */
  sq_unpack_result result;
  bool strays; /* The record is sound, but the bytes after it are no record. */
} sq_record;

typedef struct {
  const uint8_t *data; /* This is the whole file, to which all offsets refer. */
  size_t start, body;  /* `body` is past the volume header, if there is one. */
  size_t end;          /* A plain section's end is known only once its radials have been found. */
  sq_record *records;  /* There are none if the messages are plain. */
  size_t count, capacity;
} sq_section;

/* Whether a file starts as Level II does: with a volume header, a record or a radial. */
bool sq_is_level2(const uint8_t *start, size_t size);

/* Whether the messages that start here are in bzip2 records. */
bool sq_level2_has_records(const uint8_t *start, size_t size);

/* Opens the section at `start`, which ends by `end` at the latest. The caller frees `records` in
 * any case. No message names the file. */
squall_status sq_section_open(const uint8_t *data, size_t start, size_t end, sq_section *section,
                              squall_job *job);

/* Appends the radials of a plain section, which point into its data, and sets its end. */
squall_status sq_section_find_radials(sq_section *section, squall_fields fields, sq_radials *list,
                                      squall_job *job);

/* Counts what a volume has unpacked to, for its limits. Any thread may add. Starts zeroed. */
typedef struct {
  _Atomic size_t bytes, radials;
} sq_unpacked;

/* One thread's means to unpack records. Starts zeroed. */
typedef struct {
  sq_bzip2 *decoder;
  sq_buffer bytes;
} sq_record_reader;

/* Unpacks a record into a zeroed list, which owns its gates, and sets the record's result. */
squall_status sq_record_read(sq_record_reader *reader, sq_section *section, size_t index,
                             squall_fields fields, sq_unpacked *total, sq_radials *list,
                             squall_job *job);
void sq_record_reader_free(sq_record_reader *reader);

#endif
