/* The tiles of the earth's quadtree that a set of radars reaches. */
#ifndef SQ_PLAN_H
#define SQ_PLAN_H

#include "mosaic/radar.h"
#include "mosaic/region.h"
#include "tree/build.h"

/* A contact is a radar that reaches a tile. */
typedef struct {
  uint64_t key;
  size_t radar;
  int level; /* The size of its gates there justifies this level. */
  bool busy;
  uint64_t input_hash;
} sq_contact;

typedef struct {
  squall_map map;
  const sq_radar *const *radars;
  sq_contact *contacts;
  size_t contact_count, contact_capacity;
  sq_tile *tiles; /* There is always at least one. */
  size_t tile_count;
  bool empty;     /* The only tile is out of every radar's reach. */
  size_t *starts; /* Tile i has the contacts from starts[i] up to starts[i + 1]. */
} sq_plan;

/* Lists the tiles within a region, in order of key. Returns false if out of memory. The plan must
 * be freed in any case. */
bool sq_plan_tiles(sq_plan *plan, const squall_map *map, const sq_radar *const *radars,
                   size_t count, sq_region region);
void sq_plan_free(sq_plan *plan);

#endif
