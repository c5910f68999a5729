/* Newton's divided differences through four points of the geodesic. */
#include "geo/ground_path.h"

sq_ground_path sq_ground_path_from(const squall_map *map, const squall_site *site,
                                   double azimuth_deg) {
  sq_ground_path path;
  for (int i = 0; i < 4; i++) {
    sq_place place = sq_travel((sq_place){site->latitude_deg, site->longitude_deg}, azimuth_deg,
                               i * SQ_MAX_RANGE_M / 3);
    double at[SQ_GROUND_PATH_AXES];
    squall_map_project(map, place.latitude_deg, place.longitude_deg, at);
    sq_globe_up(map, place, at + 2);
    for (int axis = 0; axis < SQ_GROUND_PATH_AXES; axis++)
      path.terms[axis][i] = at[axis];
  }
  for (int axis = 0; axis < SQ_GROUND_PATH_AXES; axis++)
    for (int order = 1; order < 4; order++)
      for (int i = 3; i >= order; i--)
        path.terms[axis][i] = (path.terms[axis][i] - path.terms[axis][i - 1]) / order;
  return path;
}
