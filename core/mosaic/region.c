/* The earth is halved again and again, across the longer side of the sites in it. */
#include "mosaic/region.h"

#include "base/base.h"
#include "geo/geodesy.h"

#include <math.h>

static void find_tile(sq_place place, int tile[2]) {
  double xy[2];
  sq_mercator(place, xy);
  for (int axis = 0; axis < 2; axis++)
    tile[axis] = (int)SQ_CLAMP(xy[axis] * SQ_TILES_ROUND, 0, SQ_TILES_ROUND - 1);
}

static void include(sq_region *region, const int tile[2]) {
  for (int axis = 0; axis < 2; axis++) {
    region->low[axis] = SQ_MIN(region->low[axis], tile[axis]);
    region->high[axis] = SQ_MAX(region->high[axis], tile[axis] + 1);
  }
}

static const sq_region nothing = {{SQ_TILES_ROUND, SQ_TILES_ROUND}, {0, 0}};

sq_region sq_region_round(const squall_map *map, const squall_site *site, double reach_m,
                          sq_region within) {
  sq_region region = nothing;
  for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 5) {
    int tile[2];
    find_tile(sq_travel(sq_site_on_grid(map, site), azimuth_deg, reach_m + 5000), tile);
    include(&region, tile);
  }
  for (int axis = 0; axis < 2; axis++) {
    region.low[axis] = SQ_MAX(region.low[axis], within.low[axis]);
    region.high[axis] = SQ_MIN(region.high[axis], within.high[axis]);
  }
  return region;
}

sq_region sq_region_of_part(const squall_map *map, const squall_site *sites, const int64_t *costs,
                            int count, int part, int parts) {
  sq_region region = SQ_WHOLE_EARTH;
  while (parts > 1) {
    int64_t loads[2][SQ_TILES_ROUND] = {{0}}, load = 0;
    int inside = 0, tile[2];
    double sums[2] = {0}, squares[2] = {0};
    for (const squall_site *site = sites; site < sites + count; site++) {
      find_tile(sq_site_on_grid(map, site), tile);
      if (tile[0] < region.low[0] || tile[0] >= region.high[0] || tile[1] < region.low[1] ||
          tile[1] >= region.high[1])
        continue;
      inside++;
      load += costs[site - sites];
      for (int axis = 0; axis < 2; axis++) {
        loads[axis][tile[axis]] += costs[site - sites];
        sums[axis] += tile[axis];
        squares[axis] += tile[axis] * tile[axis];
      }
    }
    const int axis =
        inside * squares[1] - sums[1] * sums[1] > inside * squares[0] - sums[0] * sums[0];
    const int lower = parts / 2;
    int split = region.low[axis];
    for (int64_t passed = 0;
         split < region.high[axis] && (passed + loads[axis][split]) * parts <= load * lower;
         split++)
      passed += loads[axis][split];
    *(part < lower ? &region.high[axis] : &region.low[axis]) = split;
    const bool first = part < lower;
    parts = first ? lower : parts - lower;
    part -= first ? 0 : lower;
  }
  return region;
}
