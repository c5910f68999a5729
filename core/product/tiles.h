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

/* The quantities to make of one step. */
typedef struct {
  squall_tree *const *trees; /* There is one for each field, which may be NULL. */
  sq_product_options options;
  uint32_t quantities; /* This has bit (1 << quantity) set for any products, or for one field. */
} sq_product_order;

/* Takes a tile of one quantity. Many threads call it at once. */
typedef squall_status (*sq_tile_taker)(void *context, const int at[2], sq_quantity quantity,
                                       const sq_product_tile *tile, squall_job *job);

/* Makes the tiles from `range[0]` up to `range[1]` along x, and from `range[2]` up to `range[3]`
 * along y. A quantity whose source field is missing gets none. `stage` may be NULL. */
squall_status sq_make_product_tiles(const sq_product_order *order, const int range[4],
                                    const char *stage, sq_tile_taker take, void *context,
                                    squall_job *job);

#endif
