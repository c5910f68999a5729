/* Opens the sides of a rank's piece that lie on the outside of the whole image. */
#include "render/rank_region.h"

#include <math.h>

/* This is beyond any data, and a clipping plane that far away still fits a float. */
#define FAR_AWAY 1e20

sq_rank_region sq_rank_region_of(const int extent[6], const int whole_extent[6],
                                 const double piece[6], const double values[6]) {
  sq_rank_region region;
  for (int side = 0; side < 6; side++) {
    region.clip[side] = region.bounds[side] = piece[side];
    if (extent[side] != whole_extent[side])
      continue;
    region.clip[side] = side % 2 ? FAR_AWAY : -FAR_AWAY;
    region.bounds[side] = (side % 2 ? fmax : fmin)(piece[side], values[side]);
  }
  return region;
}
