/* Geodesics on WGS 84, Web Mercator, and the path of a radar beam. */
#ifndef SQ_GEODESY_H
#define SQ_GEODESY_H

#include "kernel/earth.h"
#include "squall/map.h"
#include "squall/volume.h"

#include <math.h>

#define SQ_RADIAN (M_PI / 180)

/* No site lies nearer a pole, where Mercator fails. */
#define SQ_MAX_LATITUDE_DEG 80.0

typedef struct {
  double latitude_deg, longitude_deg;
} sq_place;

/* The place that is `distance_m` from `from` along a geodesic. The longitude is not wrapped. */
sq_place sq_travel(sq_place from, double azimuth_deg, double distance_m);

/* The inverse, as distance times the sine and cosine of the azimuth. Not for near-antipodes. */
void sq_offset_to(sq_place from, sq_place to, double east_north_m[2]);

/* Web Mercator with the world as the unit square, x east and y north. */
void sq_mercator(sq_place place, double xy[2]);
sq_place sq_mercator_inverse(double x, double y);

/* The earth's grid and the Map frame are cut open at the date line. A map that is centred this near
 * to it is a Pacific map, and is cut open at Greenwich. */
#define SQ_PACIFIC_DEG 170.0

static inline bool sq_is_pacific(const squall_map *map) {
  return fabs(map->longitude_deg) >= SQ_PACIFIC_DEG;
}

/* A place as the map's grid has it, which for a Pacific map is turned half round the earth. */
sq_place sq_on_grid(const squall_map *map, sq_place place);

static inline sq_place sq_site_on_grid(const squall_map *map, const squall_site *site) {
  return sq_on_grid(map, (sq_place){site->latitude_deg, site->longitude_deg});
}

/* squall_map_project for a longitude that is never wrapped, so that no mesh is torn. */
void sq_map_project_whole(const squall_map *map, sq_place place, double xy_km[2]);

/* Kilometres of the Map frame to one unit of sq_mercator, along x and y. */
void sq_map_scale(const squall_map *map, double km[2]);

/* Grows a box (west, east, south, north) to hold all that a radar can see. */
void sq_map_include(const squall_map *map, const squall_site *site, double box_km[4]);

typedef struct {
  double range_m;  /* along the beam */
  double ground_m; /* along the earth */
  double height_m; /* above the antenna */
} sq_beam_point;

sq_beam_point sq_beam_at_range(double elevation_deg, double range_m);

/* The range and height are infinite where the beam never passes overhead. */
sq_beam_point sq_beam_over_ground(double elevation_deg, double ground_m);

#endif
