/* Composites the splats in the bins in order of depth, against the depth of the opaque scene. */
#ifndef SQ_RASTER_H
#define SQ_RASTER_H

#include "splat/bins.h"

/* Draws the frame. The bins' entries are spoilt afterwards. */
squall_status sq_rasterise(sq_splat_bins *bins, const sq_cast_params *params,
                           const sq_projector *projector, squall_job *job);

#endif
