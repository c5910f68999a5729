/* Rectangles of the earth's tiles, by which ranks divide a mosaic. */
#ifndef SQ_REGION_H
#define SQ_REGION_H

#include "grid/grid.h"
#include "squall/volume.h"

enum { SQ_TILE_LEVEL = 2, SQ_TILES_ROUND = SQ_EARTH_SIDE / (SQ_CORE << SQ_TILE_LEVEL) };

/* A region holds the tiles from `low` up to but not including `high`, along x and y. */
typedef struct {
  int low[2], high[2];
} sq_region;

#define SQ_WHOLE_EARTH ((sq_region){{0, 0}, {SQ_TILES_ROUND, SQ_TILES_ROUND}})

/* Returns the part of `within` that a site may reach. */
sq_region sq_region_round(const squall_map *map, const squall_site *site, double reach_m,
                          sq_region within);

static inline bool sq_is_whole_earth(sq_region region) {
  return region.low[0] == 0 && region.low[1] == 0 && region.high[0] == SQ_TILES_ROUND &&
         region.high[1] == SQ_TILES_ROUND;
}

static inline bool sq_region_is_empty(sq_region region) {
  return region.low[0] >= region.high[0] || region.low[1] >= region.high[1];
}

/* Cuts the earth into `parts` regions whose sites cost about as much in each, and returns the one
 * numbered `part`. */
sq_region sq_region_of_part(const squall_map *map, const squall_site *sites, const int64_t *costs,
                            int count, int part, int parts);

#endif
