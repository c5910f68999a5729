/* Makes a block of the small volume from the finest voxels under and round it. */
#ifndef SQ_HYBRID_FILTER_H
#define SQ_HYBRID_FILTER_H

#include "tree/voxels.h"

/* The finest voxels that `small` needs. `codes` has room for SQ_WIDEST_BLOCK cubed. */
sq_block sq_filter_input(const sq_grid *grid, const sq_block *small, uint16_t *codes);

enum { SQ_UNBOUNDED = 1 << 16 };

/* Catmull and Rom's cubic, in integers, so that tiles agree where they overlap. It is then held
 * down so that its interpolation is over no voxel by more than `bound` codes. Returns false if out
 * of memory. */
bool sq_filter_block(const sq_grid *grid, const sq_encoding *encoding, const sq_block *fine,
                     int bound, const sq_block *small);

#endif
