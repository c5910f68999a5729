/* Where the columns of a block lie, as a radar sees them. */
#ifndef SQ_KERNEL_RADAR_H
#define SQ_KERNEL_RADAR_H

#include "mosaic/radar.h"

typedef struct {
  const sq_radar *radar;
  int own;             /* the level at whose columns it is read */
  float corners[4][2]; /* of the block: metres east and north of the radar */
} sq_radar_view;

#endif
