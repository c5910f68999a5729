/* A tile cache keeps the result of building each tile of a tree, so that the tile need not be built
 * again. The next update of a live store uses it, and so does the rank that puts a tree together
 * from the tiles of others. Each node above the tiles has a result too. */
#ifndef SQ_TILE_CACHE_H
#define SQ_TILE_CACHE_H

#include "store/store.h"
#include "tree/block.h"

/* A tile result is one allocation without pointers, so it can be sent to another rank. After this
 * header come its nodes, then the bricks if it carries them, and then its compressed coarse core.
 * Each brick follows its key and its size, which take 8 bytes each. */
typedef struct {
  uint64_t size; /* This counts all of the allocation, and is a multiple of 8. */
  uint64_t key;
  uint64_t input_hash; /* This is a hash of all that the tile was made from. */
  uint64_t node_count, carried_bytes, coarse_core_bytes;
  int64_t brick_count, brick_bytes;
  double box[6];
} sq_tile_result;

/* A new cache is all zeros. */
typedef struct {
  sq_tile_result **results; /* These are in order of key. */
  size_t count, capacity;
  /* This tree of the store has the bricks. Its id is 0 if the results carry them. */
  int64_t tree, recipe;
} sq_tile_cache;

/* Returns room for one more result, or NULL. The caller fills it, and sorts the cache after the
 * last. */
sq_tile_result *sq_tile_cache_add(sq_tile_cache *cache, size_t size);
void sq_tile_cache_sort(sq_tile_cache *cache);
/* Returns room for `count` more results, all NULL, or NULL if out of memory. */
sq_tile_result **sq_tile_cache_extend(sq_tile_cache *cache, size_t count);
/* Removes and returns the result of this key and input hash, or returns NULL. `cursor` starts at 0,
 * and serves calls in order of key. */
sq_tile_result *sq_tile_cache_take(sq_tile_cache *cache, size_t *cursor, uint64_t key,
                                   uint64_t input_hash);
/* Deletes the bricks of what is left in `stale` from its tree, except those that the results of
 * `next` have overwritten. */
squall_status sq_tile_cache_unstore(const sq_tile_cache *stale, const sq_tile_cache *next,
                                    sq_store *store, squall_job *job);
/* Frees the results, and leaves the cache empty. */
void sq_tile_cache_reset(sq_tile_cache *cache);

/* Packs a result, or returns NULL if out of memory. `coarse_core` has no codes if all of it is
 * unknown. */
sq_tile_result *sq_tile_result_create(sq_tile_result facts, const sq_node *nodes,
                                      const uint8_t *carried, const sq_block *coarse_core);
static inline const sq_node *sq_tile_result_nodes(const sq_tile_result *result) {
  return (const sq_node *)(result + 1);
}
/* Allocates and unpacks the codes of `coarse_core`, whose size the caller has set. Returns false if
 * out of memory. */
bool sq_tile_result_core(const sq_tile_result *result, sq_block *coarse_core);
/* Writes the bricks that a result carries into a tree of the store. */
squall_status sq_tile_result_store(const sq_tile_result *result, sq_store *store, int64_t tree,
                                   squall_job *job);

#endif
