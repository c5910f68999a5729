/* A sweep map finds the gate of one sweep that lies over a place on the ground. */
#ifndef SQ_SWEEP_MAP_H
#define SQ_SWEEP_MAP_H

#include "polar/polar.h"
#include "product/quantity.h"

/* The edge between two radials is placed to a fiftieth of a degree. */
enum { SQ_SWEEP_MAP_BINS = 1 << 14 };

typedef struct sq_sweep_map {
  squall_field field;
  float sine, cosine; /* These are of the sweep's elevation. */
  const sq_radial *radials[SQ_SWEEP_MAP_BINS];
} sq_sweep_map;

/* The sweep must hold the field, and outlive the map. */
squall_status sq_sweep_map_build(const sq_sweep *sweep, squall_field field, sq_sweep_map *map,
                                 squall_job *job);

/* The place is its distance from the radar times the sine and the cosine of its azimuth. */
sq_reading sq_sweep_map_at(const sq_sweep_map *map, float east_m, float north_m);

#endif
