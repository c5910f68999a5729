/* The tree of a dense volume. */
#ifndef SQ_IMAGE_H
#define SQ_IMAGE_H

#include "tree/build.h"
#include "tree/voxels.h"

/* Measures the voxels, and sets the grid, encoding and bounds of `head`. It also lists every tile,
 * and the caller frees that list. */
squall_status sq_plan_image(sq_voxels *voxels, bool whole_steps, sq_head *head, sq_tile **tiles,
                            size_t *tile_count, squall_job *job);

squall_status sq_build_image(sq_store *store, sq_voxels *voxels, sq_head *head, squall_job *job);

#endif
