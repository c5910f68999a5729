/* Recognises files by their content, and takes off gzip, bzip2 and Unix compress. */
#ifndef SQ_UNWRAP_H
#define SQ_UNWRAP_H

#include "reader/io/bytes.h"

/* A plain file is neither compressed nor an archive. */
typedef enum { SQ_PLAIN_FILE, SQ_TAR, SQ_ZIP, SQ_GZIP, SQ_BZIP2, SQ_COMPRESS } sq_content;

static inline bool sq_is_archive(sq_content content) {
  return content == SQ_TAR || content == SQ_ZIP;
}

/* Needs the first 512 bytes, if there are that many. */
sq_content sq_recognise(const uint8_t *data, size_t size);

typedef struct {
  int wrappers;             /* This many have been taken off so far, archives included. */
  sq_unpack_result trouble; /* This is the first trouble that any wrapper had. */
  const char *troubled;     /* This is that wrapper's name. */
} sq_unwrapping;

/* Replaces `bytes` by what lies inside all of its compression, or as much of that as is sound. If
 * `prefix` is not 0, may stop once it has that many bytes. The caller frees `bytes` in any case.
 * Messages do not name the file. */
squall_status sq_unwrap(sq_buffer *bytes, size_t prefix, sq_unwrapping *state, squall_job *job);

#endif
