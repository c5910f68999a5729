/* An echo map is a picture of the lowest tilt of one radar's reflectivity, made to be matched with
 * the map of its next scan. */
#ifndef SQ_ECHO_MAP_H
#define SQ_ECHO_MAP_H

#include "polar/polar.h"

/* A fine pixel is a kilometre wide, and the radar stands at the middle corner of the map. The map
 * reaches 64 km past the echo, so that no search leaves it. */
enum {
  SQ_ECHO_MAP_RANGE_KM = 320,
  SQ_FINE_SIDE = 2 * (SQ_ECHO_MAP_RANGE_KM + 64),
  SQ_COARSE_KM = 4,
  SQ_COARSE_SIDE = SQ_FINE_SIDE / SQ_COARSE_KM
};

/* A pixel is unknown, or else counts half decibels from 0 dBZ, which clear air has too. */
enum { SQ_PIXEL_UNKNOWN, SQ_PIXEL_CLEAR };

/* A polar picture has a pixel at each half degree and each whole kilometre. Its last row repeats
 * its first. */
enum { SQ_ECHO_MAP_AZIMUTHS = 720 };
typedef uint8_t sq_polar_picture[SQ_ECHO_MAP_AZIMUTHS + 1][SQ_ECHO_MAP_RANGE_KM + 1];

/* The rows run from south to north. */
typedef struct {
  uint8_t fine[SQ_FINE_SIDE * SQ_FINE_SIDE];
  uint8_t coarse[SQ_COARSE_SIDE * SQ_COARSE_SIDE];
  sq_polar_picture lowest, above; /* The second has higher tilts, which show what is clutter. */
  int64_t times_ms[SQ_ECHO_MAP_AZIMUTHS];
} sq_echo_map;

/* Draws two scans of one radar from the same tilt. The maps must start as zeros, and stay unknown
 * if the scans share no low tilt of reflectivity. */
squall_status sq_draw_echo_maps(const squall_volume *const scans[2], sq_echo_map maps[2],
                                squall_job *job);

/* Returns when the radar measured a point, which is given in km east and north of it. */
int64_t sq_echo_map_time(const sq_echo_map *map, const double km[2]);

#endif
