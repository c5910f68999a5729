/* Decodes the radials in a range of a Level II file. */
#ifndef SQ_LEVEL2_DECODE_H
#define SQ_LEVEL2_DECODE_H

#include "reader/level2/container.h"

/* What a volume has gathered from its files so far. Starts zeroed. */
typedef struct {
  void **buffers; /* The radials' gates lie in these. */
  size_t buffer_count, buffer_capacity;
  sq_unpacked unpacked;
  bool loss_reported;
  bool in_pieces; /* It came in records or sections, which a feed can repeat or reorder. */
} sq_decoded;

/* Appends to `list` the radials from `start` to `end` of `bytes`, which it takes over. Their gates
 * go to `decoded`. Warnings start with `name`, and errors do not. */
squall_status sq_level2_read(sq_buffer *bytes, size_t start, size_t end, const char *name,
                             squall_fields fields, sq_radials *list, sq_decoded *decoded,
                             squall_job *job);

#endif
