/* Builds a tree into a store, tile by tile, from anything that can fill a block. */
#ifndef SQ_BUILD_H
#define SQ_BUILD_H

#include "store/store.h"
#include "tree/tile_cache.h"

/* A tile is a node of this level. It and all the nodes under it are made from one dense block. */
static inline int sq_tile_level(const sq_grid *grid) {
  return SQ_MIN(2, sq_root_level(grid));
}

typedef struct {
  sq_address address;
  int leaf_level;
  uint64_t input_hash; /* This is a hash of all that the tile is made from, for a tile cache. */
} sq_tile;

typedef struct {
  const sq_tile *tiles; /* There is at least one, and all outside them is unknown. */
  size_t tile_count;
  /* Sets the elements of the block that lie inside the grid, and may lower its ceiling. Many
   * threads call it at once. */
  squall_status (*fill)(void *context, size_t tile, int thread, sq_block *block, squall_job *job);
  void *context;
  const char *stage;
  /* If this is set, it runs after the last brick, and must set the range of the values in the head.
   * It may add nodes under the leaves, or refuse the tree. */
  squall_status (*amend)(void *context, sq_node_list *nodes, squall_job *job);
  /* If this is set, it runs before the first block is filled. The tiles that will not be are those
   * with an entry in `cached`, which may itself be NULL. */
  void (*begin)(void *context, sq_tile_result *const *cached);
} sq_filler;

/* Adds the tree that `head` describes, in place of any of the same field and time, and completes
 * `head`. Its `value_bounds` stay as given if there are no values. A failure adds nothing. */
squall_status sq_build_tree(sq_store *store, sq_head *head, const sq_source *sources,
                            const sq_filler *filler, squall_job *job);
/* Does what sq_build_tree does, but reuses each tile that the tile cache has with the same input
 * hash, and each node above that is made from such tiles alone. The tiles must be in order of key.
 * Afterwards the cache holds this tree, or nothing after a failure. Without a store only the tiles
 * are made, and the cache carries their bricks. */
squall_status sq_update_tree(sq_store *store, sq_head *head, const sq_source *sources,
                             const sq_filler *filler, sq_tile_cache *tile_cache, squall_job *job);

#endif
