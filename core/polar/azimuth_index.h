/* A sweep's radials in order of azimuth, each azimuth once. */
#ifndef SQ_FAN_H
#define SQ_FAN_H

#include "polar/polar.h"

/* Azimuths are measured in these parts of a turn. */
enum { SQ_AZIMUTH_BINS = 4096 };

typedef struct {
  float bin;
  const sq_radial *radial;
} sq_heading;

typedef struct {
  const sq_sweep *sweep;
  const squall_volume *volume; /* set only where sweeps of several volumes meet */
  squall_gate_layout layout;
  sq_heading *headings;
  int count;
  float spacing; /* the usual gap */
} sq_fan;

/* Lists the radials that hold any of `fields`, of which there must be one. Returns false if out of
 * memory. The caller frees `headings` in any case. */
bool sq_fan_spread(sq_fan *fan, squall_fields fields);

/* The radial that covers an azimuth, or NULL. */
const sq_radial *sq_fan_radial(const sq_fan *fan, float bin);

/* Whether radials this far apart are neighbours, with none missing between. */
static inline bool sq_fan_joins(const sq_fan *fan, float gap) {
  return gap <= 1.7F * fan->spacing;
}

/* Clockwise. */
static inline float sq_turn(float from, float to) {
  return to - from + (to < from ? SQ_AZIMUTH_BINS : 0);
}

#endif
