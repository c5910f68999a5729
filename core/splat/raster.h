/* Composites the splats of a splat bins in order of depth, against the depth of the opaque scene.
 */
#ifndef SQ_RASTER_H
#define SQ_RASTER_H

#include "splat/bins.h"

/* Spoils the splat bins's entries. */
squall_status sq_rasterise(sq_splat_bins *bins, const sq_cast_params *params,
                           const sq_projector *projector, squall_job *job);

#endif
