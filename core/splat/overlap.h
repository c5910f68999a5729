/* How the radars that reach a tile share it, so that their overlap is no brighter. */
#ifndef SQ_OVERLAP_H
#define SQ_OVERLAP_H

#include "mosaic/plan.h"

enum { SQ_OVERLAP_CELLS = 8, SQ_OVERLAP_LAYERS = SQ_EARTH_LAYERS / 4 };

/* One radar's fraction of each place, by y, x and kilometre of height. Those of all radars add up
 * to 1. */
typedef struct {
  float at[SQ_OVERLAP_CELLS + 1][SQ_OVERLAP_CELLS + 1][SQ_OVERLAP_LAYERS];
} sq_overlap_weights;

/* Fills one for each contact of the tile. With `nearest`, one radar takes all of each place. */
void sq_weigh_overlap(const sq_plan *plan, size_t tile, bool nearest, sq_overlap_weights *overlaps);

/* `x` and `y` run from 0 to 1 across the tile. */
SQ_INLINE float sq_overlap_weight_at(const sq_overlap_weights *overlaps, float x, float y,
                                     float height_km) {
  x *= SQ_OVERLAP_CELLS;
  y *= SQ_OVERLAP_CELLS;
  float z = SQ_CLAMP(height_km - 0.5F, 0, SQ_OVERLAP_LAYERS - 1.001F), sum = 0;
  int i = SQ_MIN((int)x, SQ_OVERLAP_CELLS - 1), j = SQ_MIN((int)y, SQ_OVERLAP_CELLS - 1),
      k = (int)z;
  x -= (float)i, y -= (float)j, z -= (float)k;
  for (int corner = 0; corner < 4; corner++) {
    const float *column = overlaps->at[j + corner / 2][i + corner % 2] + k;
    sum += (corner % 2 ? x : 1 - x) * (corner / 2 ? y : 1 - y) *
           (column[0] + (column[1] - column[0]) * z);
  }
  return sum;
}

#endif
