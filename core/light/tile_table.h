/* A hash table of immutable tiles, which any number of threads may fill and read at once. */
#ifndef SQ_TILE_TABLE_H
#define SQ_TILE_TABLE_H

#include "base/base.h"

#include <stdatomic.h>

/* A tile starts with this, and comes from malloc. */
typedef struct sq_tile_entry {
  struct sq_tile_entry *next;
  int key[3];
} sq_tile_entry;

/* A view needs a few thousand tiles, so the chains stay short. A new table is all zeros. */
enum { SQ_TILE_CHAINS = 1 << 13 };
typedef struct {
  _Atomic(sq_tile_entry *) chains[SQ_TILE_CHAINS];
  atomic_size_t bytes;
} sq_tile_table;

/* Returns the tile of a key, or NULL. */
const void *sq_tile_find(sq_tile_table *table, const int key[3]);

/* Takes a tile over. Two threads may add the same one, and both copies then stay valid. */
void sq_tile_add(sq_tile_table *table, const int key[3], sq_tile_entry *tile, size_t bytes);

/* Frees all tiles. No other thread may be using the table. */
void sq_tile_table_clear(sq_tile_table *table);

#endif
