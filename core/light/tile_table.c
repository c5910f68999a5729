/* Tiles are only ever pushed onto the front of a chain, so a reader needs no lock. */
#include "light/tile_table.h"

#include <stdlib.h>
#include <string.h>

/* The factors are odd, and far enough apart that neighbouring tiles seldom share a chain. */
static size_t chain_of(const int key[3]) {
  return ((unsigned)key[0] * 2731U + (unsigned)key[1] * 91U + (unsigned)key[2]) % SQ_TILE_CHAINS;
}

const void *sq_tile_find(sq_tile_table *table, const int key[3]) {
  const sq_tile_entry *tile = table->chains[chain_of(key)];
  while (tile && memcmp(tile->key, key, sizeof tile->key) != 0)
    tile = tile->next;
  return tile;
}

void sq_tile_add(sq_tile_table *table, const int key[3], sq_tile_entry *tile, size_t bytes) {
  _Atomic(sq_tile_entry *) *chain = &table->chains[chain_of(key)];
  memcpy(tile->key, key, sizeof tile->key);
  tile->next = *chain;
  while (!atomic_compare_exchange_weak(chain, &tile->next, tile)) {
  }
  table->bytes += bytes;
}

void sq_tile_table_clear(sq_tile_table *table) {
  for (size_t i = 0; i < SQ_TILE_CHAINS; i++)
    for (sq_tile_entry *next, *tile = atomic_exchange(&table->chains[i], NULL); tile; tile = next) {
      next = tile->next;
      free(tile);
    }
  table->bytes = 0;
}
