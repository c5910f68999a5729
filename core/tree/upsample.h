/* Interpolates trilinearly from one level to a finer one. It works in integers, so the result is
 * the same on every machine. */
#ifndef SQ_UPSAMPLE_H
#define SQ_UPSAMPLE_H

#include "tree/block.h"

/* Sets the elements of `fine` from `begin` to `end`, counted in voxels of its level. `coarse` must
 * hold the voxels on both sides of each. Codes under `first_blended` get no weight, and give 0
 * where they are the nearest. */
void sq_upsample(const sq_grid *grid, const sq_block *coarse, int first_blended,
                 const sq_block *fine, const int begin[3], const int end[3]);

/* Upsamples all of a brick. */
static inline void sq_upsample_brick(const sq_grid *grid, const sq_block *coarse, int first_blended,
                                     const sq_block *brick) {
  const int *first = brick->first;
  sq_upsample(grid, coarse, first_blended, brick, first,
              (int[]){first[0] + SQ_BRICK, first[1] + SQ_BRICK, first[2] + SQ_BRICK});
}

#endif
