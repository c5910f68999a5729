/* Packs and unpacks the tile results of tiles. */
#include "tree/tile_cache.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

static int by_key(const void *a, const void *b) {
  return SQ_ORDER((*(const sq_tile_result *const *)a)->key,
                  (*(const sq_tile_result *const *)b)->key);
}

sq_tile_result *sq_tile_cache_add(sq_tile_cache *tile_cache, size_t size) {
  sq_tile_result *tile_result = sq_reserve((void *)&tile_cache->tile_results, &tile_cache->capacity,
                                           tile_cache->count + 1, sizeof(sq_tile_result *))
                                    ? malloc(size)
                                    : NULL;
  if (tile_result)
    tile_cache->tile_results[tile_cache->count++] = tile_result;
  return tile_result;
}

void sq_tile_cache_sort(sq_tile_cache *tile_cache) {
  if (tile_cache->count > 0)
    qsort((void *)tile_cache->tile_results, tile_cache->count, sizeof(sq_tile_result *), by_key);
}

void sq_tile_cache_reset(sq_tile_cache *tile_cache) {
  for (size_t i = 0; i < tile_cache->count; i++)
    free(tile_cache->tile_results[i]);
  free((void *)tile_cache->tile_results);
  *tile_cache = (sq_tile_cache){0};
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
  sq_tile_result *tile_result =
      ZSTD_isError(facts.coarse_core_bytes) ? NULL : calloc(facts.size, 1);
  if (!tile_result)
    return NULL;
  *tile_result = facts;
  uint8_t *to = mempcpy(tile_result + 1, nodes, node_bytes);
  to = facts.carried_bytes ? mempcpy(to, carried, facts.carried_bytes) : to;
  memcpy(to, packed, facts.coarse_core_bytes);
  return tile_result;
}

static const uint8_t *carried_by(const sq_tile_result *tile_result) {
  return (const uint8_t *)(sq_tile_result_nodes(tile_result) + tile_result->node_count);
}

bool sq_tile_result_core(const sq_tile_result *tile_result, sq_block *coarse_core) {
  coarse_core->codes = tile_result->coarse_core_bytes ? malloc(bytes_of(coarse_core)) : NULL;
  return !tile_result->coarse_core_bytes ||
         (coarse_core->codes &&
          ZSTD_decompress(coarse_core->codes, bytes_of(coarse_core),
                          carried_by(tile_result) + tile_result->carried_bytes,
                          tile_result->coarse_core_bytes) == bytes_of(coarse_core));
}

squall_status sq_tile_result_store(const sq_tile_result *tile_result, sq_store *store, int64_t tree,
                                   squall_job *job) {
  uint64_t label[2];
  for (const uint8_t *at = carried_by(tile_result), *end = at + tile_result->carried_bytes;
       at < end; at += sizeof label + label[1]) {
    memcpy(label, at, sizeof label);
    SQ_TRY(sq_store_put_brick(store, tree, label[0], at + sizeof label, label[1], job));
  }
  return SQUALL_OK;
}

static bool has_brick(const sq_tile_result *tile_result, uint64_t key) {
  for (size_t i = 0; tile_result && i < tile_result->node_count; i++)
    if (sq_tile_result_nodes(tile_result)[i].key == key)
      return sq_tile_result_nodes(tile_result)[i].flags & SQ_HAS_BRICK;
  return false;
}

squall_status sq_tile_result_unstore(const sq_tile_result *tile_result, const sq_tile_result *next,
                                     sq_store *store, int64_t tree, squall_job *job) {
  for (const sq_node *node = sq_tile_result_nodes(tile_result),
                     *end = node + tile_result->node_count;
       node < end; node++)
    if (node->flags & SQ_HAS_BRICK && !has_brick(next, node->key))
      SQ_TRY(sq_store_drop_brick(store, tree, node->key, job));
  return SQUALL_OK;
}
