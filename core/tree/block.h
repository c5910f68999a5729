/* Dense blocks of voxels, from which bricks are cut and coarser levels are filtered. */
#ifndef SQ_BLOCK_H
#define SQ_BLOCK_H

#include "grid/grid.h"

/* In a block z runs fastest, then x, then y. Voxels outside the grid repeat those on its sides. */
typedef struct {
  uint16_t *codes;
  int level;
  int first[3]; /* Element 0 is this voxel of the level. */
  int size[3];
  int ceiling;          /* No element from this z up holds a value. */
  int begin[3], end[3]; /* These elements lie inside the grid. */
} sq_block;

static inline uint16_t *sq_block_column(const sq_block *block, int x, int y) {
  return block->codes + ((size_t)y * block->size[0] + x) * block->size[2];
}

/* Lays out the block of the voxels of `level` that filter down to the brick of `node`, apron
 * included. */
sq_block sq_block_under(const sq_grid *grid, sq_address node, int level, uint16_t *codes);

/* Fills the elements outside the grid from those inside. */
void sq_block_pad(const sq_block *block);

/* Filters a block to the level above. Each coarse voxel is the mean of its fine ones that can be
 * blended, if at least half can. */
void sq_block_reduce(const sq_block *fine, const sq_encoding *encoding, const sq_block *coarse);

/* Copies what the two blocks, of one level, have in common. */
void sq_block_copy(const sq_block *from, const sq_block *to);

typedef struct {
  uint16_t lowest, lowest_blended, highest;
} sq_code_range;

/* Returns the range of the codes in the part of `block` that lies under `brick`. */
sq_code_range sq_block_range(const sq_block *block, const sq_block *brick, int first_blended);

#endif
