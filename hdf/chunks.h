/* Inflates a dataset with libdeflate and all threads, where libhdf5 would use zlib and one. */
#ifndef SQ_CHUNKS_H
#define SQ_CHUNKS_H

#include "base/base.h"

#include <hdf5.h>

/* Returns false unless the dataset has one or two dimensions, the very type, all of its chunks, and
 * no filter but deflate after an optional shuffle. It also does so if a chunk is damaged. */
bool inflate_chunks(hid_t dataset, hid_t creation, hid_t type, void *numbers, squall_job *job);

#endif
