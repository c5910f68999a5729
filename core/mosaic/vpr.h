/* The mean vertical profile of a radar's widespread rain, with its bright VPR.
 *
 * A layer that is thinner than the gap between two tilts shows only where a tilt crosses it, which
 * makes annuli. Where a column's samples follow this profile, the gridder interpolates along it. */
#ifndef SQ_VPR_H
#define SQ_VPR_H

#include "mosaic/tilt_set.h"

enum { SQ_VPR_ANNULI = 50, SQ_VPR_ANNULUS_M = 2000, SQ_VPR_HEIGHTS = 2 * SQ_EARTH_LAYERS + 2 };

/* In codes, as the beam blurs it at one range. */
typedef struct {
  float at[SQ_VPR_HEIGHTS]; /* every half layer, from sea level */
} sq_vpr;

/* For reflectivity. Sets `vprs` to NULL if there is no widespread rain near the radar, and
 * otherwise to one for each annulus, which the caller frees. Returns false if out of memory. */
bool sq_find_vprs(const sq_tilt_set *tilt_set, float half_beam, sq_vpr **vprs);

#endif
