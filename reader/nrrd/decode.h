/* Turns the encoded data of a NRRD file into raw samples. */
#ifndef SQ_NRRD_DECODE_H
#define SQ_NRRD_DECODE_H

#include "reader/nrrd/header.h"

/* Decodes from `offset` of `from` into the empty file `to`, and stops once that has more than
 * `most` bytes. `size` gets how many it has. Numbers in text come out in this machine's byte order.
 * Messages do not name the file. */
squall_status sq_nrrd_decode(const sq_nrrd *header, int from, int64_t offset, int to, int64_t most,
                             int64_t *size, squall_job *job);

#endif
