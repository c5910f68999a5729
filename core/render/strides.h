/* Faint echo changes a ray so little that it is sampled in strides of several voxels. */
#ifndef SQ_STRIDES_H
#define SQ_STRIDES_H

#include "render/eye.h"
#include "render/lookup.h"

/* How the bricks of one level are sampled. If this is all zeros, nothing is faint. */
typedef struct {
  unsigned first_dense; /* All codes under this are faint. */
  float voxels[3];      /* A stride is this long along each axis. */
} sq_stride;

/* Fills in a stride for each level. They do not depend on where the camera is. */
void sq_find_strides(const sq_grid *grid, const sq_eye *eye, const sq_cast_params *params,
                     const sq_lookup *table, sq_stride strides[SQ_MAX_LEVELS]);

#endif
