/* What one radar's tilts say of each node of a wind's grid. */
#ifndef SQ_WIND_CONES_H
#define SQ_WIND_CONES_H

#include "mosaic/tilt_set.h"
#include "wind/wind.h"

/* What a radar measured at a node. The value is NaN where it saw no echo. */
typedef struct {
  float value;
  float towards[3]; /* The beam runs this way there: east, north and up. */
} sq_look;

/* The gates of each tilt, averaged onto the columns of a grid. */
typedef struct {
  const sq_tilt_set *tilt_set;
  const sq_wind_grid *grid;
  size_t column_count;
  float *means; /* Each tilt has a plane. A column that is mostly without echo is NaN. */
} sq_cones;

/* The caller frees `means` in any case. */
squall_status sq_cones_make(const sq_tilt_set *tilt_set, const sq_wind_grid *grid, sq_cones *cones,
                            squall_job *job);

/* Interpolates between the tilts, at each height of one column. Returns false if it has no value at
 * all. */
bool sq_cones_column(const sq_cones *cones, int x, int y, sq_look *looks);

#endif
