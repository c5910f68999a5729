/* The frames of a scene, in kilometres. The Map frame is Web Mercator, x east and y north, true to
 * scale at its centre. The Globe frame is a sphere that touches the map there, from below. */
#ifndef SQUALL_MAP_H
#define SQUALL_MAP_H

#include "squall/job.h"

#include <stddef.h>

#define SQUALL_GLOBE_RADIUS_KM 6371.0

/* The point that lies at x = 0, y = 0. */
typedef struct {
  double latitude_deg, longitude_deg;
} squall_map;

SQUALL_API void squall_map_project(const squall_map *map, double latitude_deg, double longitude_deg,
                                   double xy_km[2]);

typedef struct {
  squall_map map;
  double exaggeration; /* multiplies heights */
  bool globe;
} squall_frame;

/* The Map frame ends at 85 degrees of latitude. It wraps longitudes only if its centre is within 10
 * degrees of the date line, and is then cut open at Greenwich. */
SQUALL_API void squall_frame_place(const squall_frame *frame, double latitude_deg,
                                   double longitude_deg, double height_m, double xyz[3]);
/* The box in the frame round a box of the Map frame with true heights, as a tree gives them. */
SQUALL_API void squall_frame_bounds(const squall_frame *frame, const double map_box[6],
                                    double box[6]);

/* Turns `count` triples of longitude, latitude and height in metres into places. `winds`, unless
 * NULL, are triples towards the east, the north and up, and become vectors that keep to the same
 * paths in the frame. Fails, and changes nothing, if a point is no longitude and latitude. */
SQUALL_API squall_status squall_georeference(const squall_frame *frame, size_t count,
                                             double *points, double *winds, squall_job *job);

#endif
