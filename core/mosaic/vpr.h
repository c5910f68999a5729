/* The vertical profile of reflectivity (VPR) of a radar's widespread rain, with its bright band.
 *
 * A layer that is thinner than the gap between two tilts shows only where a tilt crosses it, which
 * makes rings round the radar. Where a column's samples follow the VPR, the gridder interpolates
 * along it. */
#ifndef SQ_VPR_H
#define SQ_VPR_H

#include "mosaic/tilt_set.h"

/* Takes a tilt set of reflectivity. Sets `vprs` to NULL if there is no widespread rain near the
 * radar, and otherwise to one VPR for each annulus, which the caller frees. Returns false if out of
 * memory. */
bool sq_find_vprs(const sq_tilt_set *tilt_set, float half_beam, sq_vpr **vprs);

#endif
