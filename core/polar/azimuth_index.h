/* An azimuth index lists a sweep's radials in order of azimuth, each azimuth once. */
#ifndef SQ_AZIMUTH_INDEX_H
#define SQ_AZIMUTH_INDEX_H

#include "kernel/earth.h"
#include "polar/polar.h"

typedef struct {
  float bin;
  const sq_radial *radial;
} sq_heading;

typedef struct {
  const sq_sweep *sweep;
  const squall_volume *volume; /* This is set only where the sweeps of several volumes meet. */
  squall_gate_layout layout;
  sq_heading *headings;
  int count;
  float spacing; /* This is the usual gap between radials, in bins. */
} sq_azimuth_index;

/* Lists the radials that hold any of `fields`, of which there must be one. Returns false if out of
 * memory. The caller frees `headings` in any case. */
bool sq_azimuth_index_build(sq_azimuth_index *index, squall_fields fields);

/* Returns the radial that covers an azimuth, or NULL. */
const sq_radial *sq_radial_at(const sq_azimuth_index *index, float bin);

/* Returns whether radials this far apart are neighbours. With one missing between them, the gap
 * would be twice the usual. */
static inline bool sq_are_adjacent(const sq_azimuth_index *index, float gap) {
  return gap <= 1.7F * index->spacing;
}

/* Returns the angle from one azimuth clockwise to another, in bins. */
static inline float sq_turn(float from, float to) {
  return to - from + (to < from ? SQ_AZIMUTH_BINS : 0);
}

#endif
