/* Where the columns of a block lie, as a radar sees them. */
#ifndef SQ_SIGHT_H
#define SQ_SIGHT_H

#include "mosaic/radar.h"

typedef struct {
  const sq_radar *radar;
  int own;             /* the level at whose columns it is read */
  float corners[4][2]; /* of the block: metres east and north of the radar */
} sq_sight;

/* The columns of one row, in metres east and north of the radar. */
typedef struct {
  float start[2], step[2];
} sq_row;

/* Over a block, the geodesic is bilinear to within 30 m. */
SQ_INLINE sq_row sq_row_of(const sq_sight *s, int y) {
  const float side = (float)(SQ_BRICK << (SQ_LEAF_LEVELS - 1 - s->own));
  const float t = ((float)y + 0.5F) / side;
  sq_row row;
  for (int axis = 0; axis < 2; axis++) {
    float west = s->corners[0][axis] + t * (s->corners[2][axis] - s->corners[0][axis]);
    float east = s->corners[1][axis] + t * (s->corners[3][axis] - s->corners[1][axis]);
    row.step[axis] = (east - west) / side;
    row.start[axis] = west + row.step[axis] / 2;
  }
  return row;
}

/* The arc tangent is a polynomial fit, good to a hundredth of a bin. */
SQ_INLINE void sq_locate_column(sq_row row, int x, float *ground_m, int32_t *bin) {
  float east = row.start[0] + (float)x * row.step[0], north = row.start[1] + (float)x * row.step[1];
  float a = fabsf(east), b = fabsf(north), q = (a - b) / (a + b + 1e-3F), q2 = q * q;
  float angle =
      (float)M_PI_4 +
      q * (0.999866F + q2 * (-0.330300F + q2 * (0.180141F + q2 * (-0.085133F + q2 * 0.020835F))));
  angle = north < 0 ? (float)M_PI - angle : angle;
  angle = east < 0 ? (float)(2 * M_PI) - angle : angle;
  *ground_m = sqrtf(east * east + north * north);
  *bin = (int32_t)(angle * (float)(SQ_AZIMUTH_BINS / (2 * M_PI))) & (SQ_AZIMUTH_BINS - 1);
}

#endif
