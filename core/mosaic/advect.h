/* Moves a radar's echo to where it is at the wanted time. */
#ifndef SQ_ADVECT_H
#define SQ_ADVECT_H

#include "mosaic/radar.h"
#include "motion/motion.h"

typedef struct {
  squall_field field;
  const sq_radar *faded; /* This is the radar as it is without motion. */
  const sq_history *history;
  const sq_motion *motion;
  const double *storm_motion_m_s; /* This has been taken off StormRelativeVelocity. */
} sq_advection;

/* Makes a radar with the same gates, each of which is read where its echo was when it was
 * measured. The radar must be destroyed after a failure too. */
squall_status sq_advect(const sq_advection *advection, sq_radar **radar, squall_job *job);

#endif
