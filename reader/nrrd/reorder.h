/* Rewrites a file of samples with its axes in another order. */
#ifndef SQ_NRRD_REORDER_H
#define SQ_NRRD_REORDER_H

#include "reader/nrrd/header.h"

/* Whether the file's samples already run along x, then y, z and time. */
bool sq_nrrd_is_in_order(const sq_nrrd *header);

/* Copies the samples at `offset` of `from` into the empty file `to`, in that order. It never holds
 * more than a few tens of MB. Messages do not name the file. */
squall_status sq_nrrd_reorder(const sq_nrrd *header, int from, int64_t offset, int to,
                              squall_job *job);

#endif
