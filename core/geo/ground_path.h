/* The ground path of a radial. */
#ifndef SQ_GROUND_PATH_H
#define SQ_GROUND_PATH_H

#include "geo/globe.h"

/* Cubics in the distance, within 20 m of the geodesic out to the longest range. The first two are
 * x and y of the Map frame, and the others the direction from the centre of the globe. */
enum { SQ_GROUND_PATH_AXES = 5 };
typedef struct {
  double terms[SQ_GROUND_PATH_AXES][4];
} sq_ground_path;

sq_ground_path sq_ground_path_from(const squall_map *map, const squall_site *site,
                                   double azimuth_deg);

static inline double sq_ground_path_km(const sq_ground_path *path, int axis, double ground_m) {
  const double *c = path->terms[axis], s = ground_m * (3 / SQ_MAX_RANGE_M);
  return c[0] + s * (c[1] + (s - 1) * (c[2] + (s - 2) * c[3]));
}

static inline void sq_ground_path_point(const sq_ground_path *path, const squall_frame *frame,
                                        double ground_m, double height_km, float out[3]) {
  double xyz[3] = {sq_ground_path_km(path, 0, ground_m), sq_ground_path_km(path, 1, ground_m),
                   height_km * frame->exaggeration};
  if (frame->globe)
    sq_globe_point((double[]){sq_ground_path_km(path, 2, ground_m),
                              sq_ground_path_km(path, 3, ground_m),
                              sq_ground_path_km(path, 4, ground_m)},
                   xyz[2], xyz);
  for (int axis = 0; axis < 3; axis++)
    out[axis] = (float)xyz[axis];
}

#endif
