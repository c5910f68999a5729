/* Packs and unpacks the harvests of tiles. */
#include "tree/tile_cache.h"

#include <stdlib.h>
#include <string.h>
#include <zstd.h>

static int by_key(const void *a, const void *b) {
  return SQ_ORDER((*(const sq_harvest *const *)a)->key, (*(const sq_harvest *const *)b)->key);
}

sq_harvest *sq_ledger_add(sq_ledger *ledger, size_t size) {
  sq_harvest *harvest = sq_reserve((void *)&ledger->harvests, &ledger->capacity, ledger->count + 1,
                                   sizeof(sq_harvest *))
                            ? malloc(size)
                            : NULL;
  if (harvest)
    ledger->harvests[ledger->count++] = harvest;
  return harvest;
}

void sq_ledger_sort(sq_ledger *ledger) {
  if (ledger->count > 0)
    qsort((void *)ledger->harvests, ledger->count, sizeof(sq_harvest *), by_key);
}

void sq_ledger_clear(sq_ledger *ledger) {
  for (size_t i = 0; i < ledger->count; i++)
    free(ledger->harvests[i]);
  free((void *)ledger->harvests);
  *ledger = (sq_ledger){0};
}

static size_t bytes_of(const sq_block *share) {
  return sizeof *share->codes * (size_t)share->size[0] * (size_t)share->size[1] *
         (size_t)share->size[2];
}

sq_harvest *sq_harvest_create(sq_harvest facts, const sq_node *nodes, const uint8_t *carried,
                              const sq_block *share) {
  uint8_t packed[ZSTD_COMPRESSBOUND(sizeof(uint16_t) * SQ_BRICK_VOXELS)];
  facts.share_bytes =
      share->codes ? ZSTD_compress(packed, sizeof packed, share->codes, bytes_of(share), 1) : 0;
  const size_t node_bytes = facts.node_count * sizeof *nodes;
  facts.size = (sizeof facts + node_bytes + facts.carried_bytes + facts.share_bytes + 7) / 8 * 8;
  sq_harvest *harvest = ZSTD_isError(facts.share_bytes) ? NULL : calloc(facts.size, 1);
  if (!harvest)
    return NULL;
  *harvest = facts;
  uint8_t *to = mempcpy(harvest + 1, nodes, node_bytes);
  to = facts.carried_bytes ? mempcpy(to, carried, facts.carried_bytes) : to;
  memcpy(to, packed, facts.share_bytes);
  return harvest;
}

static const uint8_t *carried_by(const sq_harvest *harvest) {
  return (const uint8_t *)(sq_harvest_nodes(harvest) + harvest->node_count);
}

bool sq_harvest_share(const sq_harvest *harvest, sq_block *share) {
  share->codes = harvest->share_bytes ? malloc(bytes_of(share)) : NULL;
  return !harvest->share_bytes ||
         (share->codes && ZSTD_decompress(share->codes, bytes_of(share),
                                          carried_by(harvest) + harvest->carried_bytes,
                                          harvest->share_bytes) == bytes_of(share));
}

squall_status sq_harvest_deliver(const sq_harvest *harvest, sq_store *store, int64_t tree,
                                 squall_job *job) {
  uint64_t label[2];
  for (const uint8_t *at = carried_by(harvest), *end = at + harvest->carried_bytes; at < end;
       at += sizeof label + label[1]) {
    memcpy(label, at, sizeof label);
    SQ_TRY(sq_store_put_brick(store, tree, label[0], at + sizeof label, label[1], job));
  }
  return SQUALL_OK;
}

static bool has_brick(const sq_harvest *harvest, uint64_t key) {
  for (size_t i = 0; harvest && i < harvest->node_count; i++)
    if (sq_harvest_nodes(harvest)[i].key == key)
      return sq_harvest_nodes(harvest)[i].flags & SQ_HAS_BRICK;
  return false;
}

squall_status sq_harvest_withdraw(const sq_harvest *harvest, const sq_harvest *next,
                                  sq_store *store, int64_t tree, squall_job *job) {
  for (const sq_node *node = sq_harvest_nodes(harvest), *end = node + harvest->node_count;
       node < end; node++)
    if (node->flags & SQ_HAS_BRICK && !has_brick(next, node->key))
      SQ_TRY(sq_store_drop_brick(store, tree, node->key, job));
  return SQUALL_OK;
}
