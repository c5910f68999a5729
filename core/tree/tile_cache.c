/* Packs and unpacks tile results. */
#include "tree/tile_cache.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

static int by_key(const void *a, const void *b) {
  return SQ_ORDER((*(const sq_tile_result *const *)a)->key,
                  (*(const sq_tile_result *const *)b)->key);
}

sq_tile_result *sq_tile_cache_add(sq_tile_cache *cache, size_t size) {
  sq_tile_result *result = sq_reserve((void *)&cache->results, &cache->capacity, cache->count + 1,
                                      sizeof(sq_tile_result *))
                               ? malloc(size)
                               : NULL;
  if (result)
    cache->results[cache->count++] = result;
  return result;
}

void sq_tile_cache_sort(sq_tile_cache *cache) {
  if (cache->count > 0)
    qsort((void *)cache->results, cache->count, sizeof(sq_tile_result *), by_key);
}

sq_tile_result **sq_tile_cache_extend(sq_tile_cache *cache, size_t count) {
  if (!sq_reserve((void *)&cache->results, &cache->capacity, cache->count + count,
                  sizeof(sq_tile_result *)))
    return NULL;
  sq_tile_result **room = cache->results + cache->count;
  for (size_t i = 0; i < count; i++)
    cache->results[cache->count++] = NULL;
  return room;
}

/* Moves the cursor on to the first result whose key is not under `key`, and returns it if it has
 * that key. */
static sq_tile_result *seek(const sq_tile_cache *cache, size_t *cursor, uint64_t key) {
  for (; *cursor < cache->count; ++*cursor) {
    sq_tile_result *result = cache->results[*cursor];
    if (result && result->key >= key)
      return result->key == key ? result : NULL;
  }
  return NULL;
}

sq_tile_result *sq_tile_cache_take(sq_tile_cache *cache, size_t *cursor, uint64_t key,
                                   uint64_t input_hash) {
  sq_tile_result *result = seek(cache, cursor, key);
  if (!result || result->input_hash != input_hash)
    return NULL;
  cache->results[*cursor] = NULL;
  return result;
}

void sq_tile_cache_reset(sq_tile_cache *cache) {
  for (size_t i = 0; i < cache->count; i++)
    free(cache->results[i]);
  free((void *)cache->results);
  *cache = (sq_tile_cache){0};
}

static size_t bytes_of(const sq_block *coarse_core) {
  return sizeof *coarse_core->codes * (size_t)coarse_core->size[0] * (size_t)coarse_core->size[1] *
         (size_t)coarse_core->size[2];
}

sq_tile_result *sq_tile_result_create(sq_tile_result facts, const sq_node *nodes,
                                      const uint8_t *carried, const sq_block *coarse_core) {
  uint8_t packed[ZSTD_COMPRESSBOUND(sizeof(uint16_t) * SQ_BRICK_VOXELS)];
  facts.coarse_core_bytes =
      coarse_core->codes
          ? ZSTD_compress(packed, sizeof packed, coarse_core->codes, bytes_of(coarse_core), 1)
          : 0;
  const size_t node_bytes = facts.node_count * sizeof *nodes;
  facts.size =
      (sizeof facts + node_bytes + facts.carried_bytes + facts.coarse_core_bytes + 7) / 8 * 8;
  sq_tile_result *result = ZSTD_isError(facts.coarse_core_bytes) ? NULL : calloc(facts.size, 1);
  if (!result)
    return NULL;
  *result = facts;
  uint8_t *to = sq_put(result + 1, nodes, node_bytes);
  to = facts.carried_bytes ? sq_put(to, carried, facts.carried_bytes) : to;
  memcpy(to, packed, facts.coarse_core_bytes);
  return result;
}

static const uint8_t *carried_by(const sq_tile_result *result) {
  return (const uint8_t *)(sq_tile_result_nodes(result) + result->node_count);
}

bool sq_tile_result_core(const sq_tile_result *result, sq_block *coarse_core) {
  coarse_core->codes = result->coarse_core_bytes ? malloc(bytes_of(coarse_core)) : NULL;
  return !result->coarse_core_bytes ||
         (coarse_core->codes &&
          ZSTD_decompress(coarse_core->codes, bytes_of(coarse_core),
                          carried_by(result) + result->carried_bytes,
                          result->coarse_core_bytes) == bytes_of(coarse_core));
}

squall_status sq_tile_result_store(const sq_tile_result *result, sq_store *store, int64_t tree,
                                   squall_job *job) {
  uint64_t label[2];
  for (const uint8_t *at = carried_by(result), *end = at + result->carried_bytes; at < end;
       at += sizeof label + label[1]) {
    memcpy(label, at, sizeof label);
    SQ_TRY(sq_store_put_brick(store, tree, label[0], at + sizeof label, label[1], job));
  }
  return SQUALL_OK;
}

static bool has_brick(const sq_tile_result *result, uint64_t key) {
  for (size_t i = 0; result && i < result->node_count; i++)
    if (sq_tile_result_nodes(result)[i].key == key)
      return sq_tile_result_nodes(result)[i].flags & SQ_HAS_BRICK;
  return false;
}

squall_status sq_tile_cache_unstore(const sq_tile_cache *stale, const sq_tile_cache *next,
                                    sq_store *store, squall_job *job) {
  for (size_t i = 0, cursor = 0; stale->tree && i < stale->count; i++) {
    const sq_tile_result *old = stale->results[i];
    if (!old)
      continue;
    const sq_tile_result *successor = seek(next, &cursor, old->key);
    for (const sq_node *node = sq_tile_result_nodes(old), *end = node + old->node_count; node < end;
         node++)
      if (node->flags & SQ_HAS_BRICK && !has_brick(successor, node->key))
        SQ_TRY(sq_store_drop_brick(store, stale->tree, node->key, job));
  }
  return SQUALL_OK;
}
