/* Makes products tile by tile, so that only one tile of a tree is in memory for each thread. */
#ifndef SQ_PRODUCT_TILES_H
#define SQ_PRODUCT_TILES_H

#include "product/formulas.h"

/* A tile has four by four of the finest bricks, and an apron of one column all round. */
enum { SQ_TILE_CORE = 4 * SQ_CORE, SQ_TILE_SIDE = SQ_TILE_CORE + 2 };
typedef struct {
  sq_packed columns[SQ_TILE_SIDE * SQ_TILE_SIDE];
} sq_product_tile;

/* Reads a tile at a place in its own voxels, each from 0 to SQ_TILE_CORE. */
static inline sq_packed sq_tile_at(const sq_product_tile *tile, float x, float y) {
  const int column = (int)(x + 0.5F), row = (int)(y + 0.5F);
  return sq_blend_packed(tile->columns + row * SQ_TILE_SIDE + column, SQ_TILE_SIDE,
                         x + 0.5F - (float)column, y + 0.5F - (float)row);
}

/* Takes a tile of each quantity. Many threads call it at once. */
typedef squall_status (*sq_tile_taker)(void *context, const int at[2], const sq_product_tile *tiles,
                                       squall_job *job);

/* Makes the tiles from `range[0]` up to `range[1]` along x, and from `range[2]` up to `range[3]`
 * along y. `stage` may be NULL. */
squall_status sq_make_product_tiles(sq_formulas formulas, const int range[4], const char *stage,
                                    sq_tile_taker take, void *context, squall_job *job);

/* Reads products at every pair of `counts[0]` x and `counts[1]` y of the Map frame, which ascend.
 * Each quantity gets one array of `results`, in which x runs fastest. Points outside the earth's
 * grid are left as they are. */
squall_status sq_products_at(sq_formulas formulas, const double *const axes[2], const int counts[2],
                             sq_packed *const *results, squall_job *job);

#endif
