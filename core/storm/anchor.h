/* Gives each patch of a sweep its number of folds, or leaves it unknown. */
#ifndef SQ_ANCHOR_H
#define SQ_ANCHOR_H

#include "storm/regions.h"
#include "storm/winds.h"

/* `below` is the last sweep that was finished, or NULL. Adds the sweep's winds to `layers`. Returns
 * false if out of memory. */
bool sq_anchor_patches(sq_sweep_array *array, const sq_sweep_array *below,
                       const sq_patches *patches, sq_wind_fit layers[SQ_WIND_LAYERS]);

#endif
