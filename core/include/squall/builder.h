/* Makes a volume from a program's own sweeps. squall_dataset_from_volumes takes it from there. */
#ifndef SQUALL_BUILDER_H
#define SQUALL_BUILDER_H

#include "squall/volume.h"

#include <math.h>

/* A gate has this value where the radar looked and found no echo. It is NaN where that is unknown.
 */
#define SQUALL_NO_ECHO (-INFINITY)

/* The gates of one field in one sweep. They are kept in 16 bits over their own range. */
typedef struct {
  squall_field field; /* This is one that a file can hold. */
  squall_gate_layout layout;
  const float *values; /* All the gates of the first radial come first. */
  SQUALL_RESERVED(4);
} squall_moment;

typedef struct {
  int radial_count;
  const float *azimuths_deg, *elevations_deg; /* Each radial has one of these, and a time. */
  const int64_t *times_ms;
  double nyquist_m_s; /* This is 0 if it is unknown. */
  bool range_height;  /* The antenna moves in elevation. */
  int moment_count;
  const squall_moment *moments;
  SQUALL_RESERVED(8);
} squall_sweep;

/* Copies the sweeps. It takes the site, the beam width, `vcp`, `simulated` and `unfolds_velocity`
 * from `info`. A beam width of 0 means 1 degree. */
SQUALL_API squall_status squall_volume_build(const squall_volume_info *info,
                                             const squall_sweep *sweeps, int sweep_count,
                                             squall_volume **volume, squall_job *job);

#endif
