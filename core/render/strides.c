/* A code is faint by the optical depth that it has over a stride. So whatever a stride steps over
 * is at most that deep. */
#include "render/strides.h"

#include <math.h>

/* A stride is about this many of a voxel's shortest edges long, or a voxel where that is more. */
#define LONGEST 3.0

/* This optical depth is 4 levels of 255. */
#define FAINT (1.0 / 64)

void sq_find_strides(const sq_grid *grid, const sq_eye *eye, const sq_cast_params *params,
                     const sq_lookup *table, sq_stride strides[SQ_MAX_LEVELS]) {
  const float lowest_shell = params->shell_count > 0 ? params->shells[0].start - 0.5F : INFINITY;
  for (int level = 0; level <= sq_root_level(grid); level++) {
    double edges[3], shortest = INFINITY, longest = 0;
    for (int axis = 0; axis < 3; axis++) {
      edges[axis] = sq_voxel_edge(grid, eye, level, axis);
      shortest = fmin(shortest, edges[axis]);
    }
    for (int axis = 0; axis < 3; axis++) {
      strides[level].voxels[axis] = (float)fmax(floor(LONGEST * shortest / edges[axis] + 0.3), 1);
      longest = fmax(longest, strides[level].voxels[axis] * edges[axis]);
    }
    const double most = FAINT / (longest * params->per_unit);
    int bin = 0;
    while (bin + 1 < SQ_TRANSFER_BINS && (float)(bin + 1) < lowest_shell &&
           table->integrals[bin + 1] - table->integrals[bin] <= most)
      bin++;
    strides[level].first_dense =
        bin == 0 ? 0 : (unsigned)(((float)bin - table->bin_bias) / table->bin_gain) + 1;
  }
}
