/* A bzip2 decoder for whole streams in memory. docs/methods.md says why it is not libbz2. */
#ifndef SQ_BZIP2_H
#define SQ_BZIP2_H

#include "reader/io/bytes.h"

/* Work space for one thread. */
typedef struct sq_bzip2 sq_bzip2;

sq_bzip2 *sq_bzip2_create(void);
void sq_bzip2_destroy(sq_bzip2 *decoder);

/* Whether a stream that holds data starts here. */
bool sq_bzip2_starts(const uint8_t *data, size_t size);

typedef struct {
  size_t read;     /* bytes of the stream, if it ended well */
  size_t produced; /* bytes unpacked, those of a block that then failed its check included */
} sq_bzip2_usage;

/* Appends the blocks of one stream to `out`, each only if its CRC is right. Stops with
 * SQ_PAST_LIMIT after the block that takes `out` past `limit` bytes. */
sq_unpack_result sq_bzip2_unpack(sq_bzip2 *decoder, const uint8_t *data, size_t size, size_t limit,
                                 sq_buffer *out, sq_bzip2_usage *usage);

#endif
