/* Finds the volumes in a Level II file, with as little decoding as will do. */
#ifndef SQ_OUTLINE_H
#define SQ_OUTLINE_H

#include "reader/level2/spans.h"

/* A volume, or a part of one, and where it lies in its file. */
typedef struct {
  sq_span span;
  size_t start, end; /* the bytes to decode for it, once the file's wrappers are off */
  char header_id[5]; /* the site in its volume header, or empty */
  bool sampled;      /* not all of those bytes were looked at, so they may hold more volumes */
} sq_part;

typedef struct {
  sq_part *parts;
  size_t count, capacity;
  bool cut_short, damaged; /* why there may be none */
} sq_outline;

/* If `bytes` are not the `whole` file, only its first radials are looked at, and they are taken to
 * stand for all of it. The caller frees `parts` in any case. No message names the file. */
squall_status sq_outline_level2(const sq_buffer *bytes, bool whole, sq_outline *outline,
                                squall_job *job);

#endif
