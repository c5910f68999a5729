/* Range-height scans, in the forms that the later stages take. */
#ifndef SQ_RANGE_HEIGHT_H
#define SQ_RANGE_HEIGHT_H

#include "polar/polar.h"

/* Returns whether a volume has range-height sweeps, and no tilts. */
bool sq_is_range_height(const squall_volume *volume);

/* Makes a volume of tilts from the rays of one such volume, as many as can be gridded. It shares
 * the other's gates, and so must be destroyed first. */
squall_status sq_tilts_of_range_heights(const squall_volume *volume, squall_volume **tilted,
                                        squall_job *job);

/* A radial, and the elevations between which it stands for its sweep. They count on past the
 * zenith. */
typedef struct {
  float angle_deg, low_deg, high_deg;
  const sq_radial *radial;
} sq_rise;

/* Lists a sweep's radials from the near horizon over to the far one, each angle once, and returns
 * how many they are. */
int sq_list_rises(const sq_sweep *sweep, sq_rise *rises);

#endif
