/* What each tile of a tree came to, so that it need not be built again: by the next update of a
 * live store, or by the rank that puts a tree together from those of others. */
#ifndef SQ_TILE_CACHE_H
#define SQ_TILE_CACHE_H

#include "store/store.h"
#include "tree/block.h"

/* One allocation without pointers, so it can be sent. After it come the nodes, the bricks if it
 * carries them (each after its key and size, in 8 bytes each), and its packed share. */
typedef struct {
  uint64_t size; /* in all; a multiple of 8 */
  uint64_t key;
  uint64_t input_hash; /* of what the tile was made from */
  uint64_t node_count, carried_bytes, coarse_core_bytes;
  int64_t brick_count, brick_bytes;
  double box[6];
} sq_tile_result;

/* Starts zeroed. */
typedef struct {
  sq_tile_result **tile_results; /* in order of key */
  size_t count, capacity;
  int64_t tree, recipe; /* that has the bricks in the store, or 0 if they are carried */
} sq_tile_cache;

/* Room for one more tile result, or NULL. The caller fills it, and sorts after the last. */
sq_tile_result *sq_tile_cache_add(sq_tile_cache *tile_cache, size_t size);
void sq_tile_cache_sort(sq_tile_cache *tile_cache);
/* Leaves it empty. */
void sq_tile_cache_reset(sq_tile_cache *tile_cache);

/* `coarse_core` has no codes if it is all unknown. Returns NULL if out of memory. */
sq_tile_result *sq_tile_result_create(sq_tile_result facts, const sq_node *nodes,
                                      const uint8_t *carried, const sq_block *coarse_core);
static inline const sq_node *sq_tile_result_nodes(const sq_tile_result *tile_result) {
  return (const sq_node *)(tile_result + 1);
}
/* Allocates the codes of `coarse_core`, whose size is set. */
bool sq_tile_result_core(const sq_tile_result *tile_result, sq_block *coarse_core);
/* Writes the bricks that it carries, or takes those out that `next` has no brick in the place of.
 */
squall_status sq_tile_result_store(const sq_tile_result *tile_result, sq_store *store, int64_t tree,
                                   squall_job *job);
squall_status sq_tile_result_unstore(const sq_tile_result *tile_result, const sq_tile_result *next,
                                     sq_store *store, int64_t tree, squall_job *job);

#endif
