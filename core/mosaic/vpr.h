/* The mean vertical profile of a radar's widespread rain, with its bright band.
 *
 * A layer that is thinner than the gap between two tilts shows only where a tilt crosses it, which
 * makes rings. Where a column's samples follow this profile, the gridder interpolates along it. */
#ifndef SQ_BAND_H
#define SQ_BAND_H

#include "mosaic/tilt_set.h"

enum { SQ_BAND_RINGS = 50, SQ_BAND_RING_M = 2000, SQ_BAND_HEIGHTS = 2 * SQ_EARTH_LAYERS + 2 };

/* In codes, as the beam blurs it at one range. */
typedef struct {
  float at[SQ_BAND_HEIGHTS]; /* every half layer, from sea level */
} sq_band;

/* For reflectivity. Sets `bands` to NULL if there is no widespread rain near the radar, and
 * otherwise to one for each ring, which the caller frees. Returns false if out of memory. */
bool sq_find_bands(const sq_stack *stack, float half_beam, sq_band **bands);

#endif
