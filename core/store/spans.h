/* The stored form of the beam spans of a tree's radars.
 *
 * They follow the nodes in their row, as a frame that zstd skips. So they need no new version of
 * the format: an older release passes over them, and an older store simply has none. */
#ifndef SQ_SPANS_H
#define SQ_SPANS_H

#include "grid/source.h"

/* Returns the length of the frame for `count` radars, which is 0 if there are none. */
size_t sq_spans_size(int count);

/* Writes the frame, which is sq_spans_size bytes long. */
void sq_spans_pack(const sq_source *sources, int count, uint8_t *frame);

/* Reads what follows the first frame of a row of nodes, which may be nothing. Returns false if it
 * is damaged. */
bool sq_spans_unpack(const uint8_t *row, size_t size, sq_source *sources, int count);

#endif
