/* The ground track of a radial in the Map frame. */
#ifndef SQ_TRACK_H
#define SQ_TRACK_H

#include "geo/geodesy.h"

/* A cubic in the distance, within 20 m of the geodesic out to the longest range. */
typedef struct {
  double terms[2][4];
} sq_track;

sq_track sq_track_from(const squall_map *map, const squall_site *site, double azimuth_deg);

static inline double sq_track_km(const sq_track *track, int axis, double ground_m) {
  const double *c = track->terms[axis], s = ground_m * (3 / SQ_MAX_RANGE_M);
  return c[0] + s * (c[1] + (s - 1) * (c[2] + (s - 2) * c[3]));
}

#endif
