/* Composites the splats of a sheet in order of depth, against the depth of the opaque scene. */
#ifndef SQ_RASTER_H
#define SQ_RASTER_H

#include "splat/bins.h"

/* Spoils the sheet's entries. */
squall_status sq_rasterise(sq_sheet *sheet, const sq_frame *frame, const sq_projector *projector,
                           squall_job *job);

#endif
