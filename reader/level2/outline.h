/* Finds the volumes in a Level II file, with as little decoding as will do. */
#ifndef SQ_OUTLINE_H
#define SQ_OUTLINE_H

#include "reader/format.h"
#include "reader/level2/spans.h"

/* What Level II keeps in the private words of an sq_part. */
typedef struct {
  sq_span span;
  size_t start, end; /* These bytes hold it, once the file's wrappers are off. */
  bool sampled;      /* Not all of those bytes were looked at, so they may hold more volumes. */
} sq_level2_part;

static inline sq_level2_part sq_level2_part_of(const sq_part *part) {
  _Static_assert(sizeof(sq_level2_part) <= sizeof part->own, "it fits the private words");
  sq_level2_part own;
  memcpy(&own, part->own, sizeof own);
  return own;
}

/* This is the format's `probe`. */
squall_status sq_outline_level2(const sq_buffer *bytes, bool whole, sq_contents *contents,
                                squall_job *job);

#endif
