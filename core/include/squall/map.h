/* The Map frame: Web Mercator in kilometres, x east and y north, true to scale at its centre. */
#ifndef SQUALL_MAP_H
#define SQUALL_MAP_H

#include "squall/job.h"

/* The point that lies at x = 0, y = 0. */
typedef struct {
  double latitude_deg, longitude_deg;
} squall_map;

SQUALL_API void squall_map_project(const squall_map *map, double latitude_deg, double longitude_deg,
                                   double xy_km[2]);

#endif
