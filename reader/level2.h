/* The Archive II container: a volume header, then messages, plain or in bzip2 records
 * (ICD 2620010). */
#ifndef SQ_LEVEL2_H
#define SQ_LEVEL2_H

#include "messages.h"

/* The radials of a file, or of several that make one volume, in the order that they came. */
typedef struct {
  sq_radials *parts;
  size_t count, capacity;
  size_t unpacked_bytes;
  bool loss_reported;
} sq_parts;

/* Appends the radials in `bytes`, which it takes over. Warnings start with `name`; errors do not.
 */
squall_status sq_level2_read(sq_buffer *bytes, const char *name, squall_fields fields,
                             sq_parts *parts, squall_job *job);
void sq_parts_free(sq_parts *parts);

/* Whether the messages that start here are in bzip2 records. */
bool sq_level2_has_records(const uint8_t *start, size_t size);

/* What the start of a file says. */
typedef struct {
  bool has_header;
  char header_id[5];
  bool has_radial;
  bool cut_short, damaged; /* why it may have none */
  sq_radial radial;        /* the first, without gates */
  sq_station station;
} sq_glimpse;

squall_status sq_level2_glimpse(const sq_buffer *bytes, sq_glimpse *glimpse, squall_job *job);

#endif
