/* The tiles of the earth's quadtree that a set of radars reaches. */
#ifndef SQ_PLAN_H
#define SQ_PLAN_H

#include "mosaic/radar.h"
#include "mosaic/region.h"
#include "squall/mosaic.h"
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
  size_t radar_count;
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

static inline size_t sq_radars_at(const sq_plan *plan, size_t tile) {
  return plan->starts[tile + 1] - plan->starts[tile];
}

/* Sets a view for each radar at a tile, in the order that sq_fill_columns asks for. Unless `radars`
 * is NULL, it gets the index of each view's radar. */
void sq_plan_views(const sq_plan *plan, size_t tile, const sq_block *block, sq_radar_view *views,
                   size_t *radars);

/* Fills a tile's block with sq_fill_columns. */
squall_status sq_fill_on_cpu(const sq_plan *plan, size_t tile, squall_merge merge,
                             const sq_block *block, int *top, squall_job *job);

/* Lays out the block that a tile is filled in. */
static inline sq_block sq_block_of_tile(const sq_plan *plan, size_t tile, uint16_t *codes) {
  const sq_grid grid = sq_earth_grid(&plan->map);
  return sq_block_under(&grid, plan->tiles[tile].address, plan->tiles[tile].leaf_level, codes);
}

#endif
