/* Makes an sq_radar, which is a tilt set with tables that say where its beams go and where there is
 * more than clear air. */
#ifndef SQ_RADAR_H
#define SQ_RADAR_H

#include "mosaic/vpr.h"

/* Takes over the tilt set. The radar must be destroyed after a failure too. */
squall_status sq_radar_create(sq_tilt_set *tilt_set, sq_radar **radar, squall_job *job);
void sq_radar_destroy(sq_radar *radar);

/* Returns whether any tilt may have an echo or a hole within `radius_m` of a point. */
bool sq_radar_is_busy(const sq_radar *radar, const double east_north_m[2], double radius_m);

/* Returns the side of a square with the area of a gate of the lowest tilt. */
double sq_radar_footprint_m(const sq_radar *radar, double ground_m);

#endif
