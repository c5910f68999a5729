/* The sphere of the Globe frame. */
#ifndef SQ_GLOBE_H
#define SQ_GLOBE_H

#include "geo/geodesy.h"

/* The directions east, north and up at a place, with z through the north pole and x through the
 * meridian of Greenwich. At a map's centre they are the axes of its Globe frame. */
typedef struct {
  double of[3][3];
} sq_compass;
sq_compass sq_compass_at(sq_place place);

/* The direction of a place from the globe's centre, in the frame. */
void sq_globe_up(const squall_map *map, sq_place place, double up[3]);
/* The place under a point of the frame. */
sq_place sq_globe_under(const squall_map *map, const double xyz[3]);

/* `rise_km` is the height times the exaggeration. */
static inline void sq_globe_point(const double up[3], double rise_km, double xyz[3]) {
  for (int axis = 0; axis < 3; axis++)
    xyz[axis] = up[axis] * (SQUALL_GLOBE_RADIUS_KM + rise_km);
  xyz[2] -= SQUALL_GLOBE_RADIUS_KM;
}

/* The inverse of squall_map_project. */
sq_place sq_map_place(const squall_map *map, const double xy_km[2]);

#endif
