/* Makes an sq_radar, which is a tilt set with tables that say where its beams go and where there is
 * more than clear air. */
#ifndef SQ_RADAR_H
#define SQ_RADAR_H

#include "mosaic/vpr.h"
#include "motion/motion.h"

typedef struct {
  sq_tilt_set tilt_set;
  uint64_t recipe;   /* This is a hash of the files and the time that it was made from. */
  sq_motion *motion; /* It was advected by this, or else this is NULL. */
  int extra_owners;
  sq_radar_tables tables;
} sq_radar;

/* Takes over the tilt set. The radar must be destroyed after a failure too. */
squall_status sq_radar_create(sq_tilt_set *tilt_set, sq_radar **radar, squall_job *job);
/* Does the same for the tilts of `faded`, after they were advected. The VPRs stay those of the
 * tilts as they were measured, which no interpolation in height has blurred. */
squall_status sq_radar_create_moved(const sq_radar *faded, sq_tilt_set *tilt_set,
                                    const sq_motion *motion, sq_radar **radar, squall_job *job);
/* Adds an owner, who must destroy the radar too. `radar` may be NULL. */
sq_radar *sq_radar_retain(sq_radar *radar);
void sq_radar_destroy(sq_radar *radar);

/* Returns whether any tilt may have an echo or a hole within `radius_m` of a point. */
bool sq_radar_is_busy(const sq_radar *radar, const double east_north_m[2], double radius_m);

/* Returns the side of a square with the area of a gate of the lowest tilt. */
double sq_radar_footprint_m(const sq_radar *radar, double ground_m);

#endif
