/* The gridder on a device: a thread for each column, round the sampling of mosaic/tally.h.
 *
 * It adds the radars up in the order that mosaic/fill.h does, and neither fuses multiplies with
 * adds, so the two pick the same gates and give the same codes. */
#include "kernels.h"

#include "kernel/lanes.h"

#include "kernel/accumulator.h"
#include "kernel/grid_launch.h"

SQ_INLINE bool view_column(profile *p, const sq_radar_view *view, int x, int y, int level) {
  return view_profile(p, view, x >> (view->own - level), y >> (view->own - level), level);
}

/* A thread has no room for every radar's profile, so where there are echoes it takes them twice. */
__global__ void __launch_bounds__(SQ_PATCH_X *SQ_PATCH_Y)
    sq_fill_column(const __grid_constant__ sq_grid_launch job) {
  const int x = (int)(blockIdx.x * SQ_PATCH_X + threadIdx.x % SQ_PATCH_X);
  const int y = (int)(blockIdx.y * SQ_PATCH_Y + threadIdx.x / SQ_PATCH_X);
  const int layers = SQ_EARTH_LAYERS >> job.level;
  uint16_t *out = job.codes + (y * (int)gridDim.x * SQ_PATCH_X + x) * layers;
  const sq_radar_view *end = job.views + job.count;
  coverage found = {{0}, 0};
  profile p;
  for (const sq_radar_view *s = job.views; s < end; s++)
    if (view_column(&p, s, x, y, job.level))
      add_coverage(&found, &p);
  const int echo_top = layer_from(found.echo_top, layers);
  if (echo_top > 0)
    atomicMax(job.top, echo_top);
  accumulator t;
  t.top = accumulator_top(echo_top);
  t.fading = job.fading;
  memset(t.layers, 0, (size_t)t.top * sizeof *t.layers);
  for (const sq_radar_view *s = job.views; t.top > 0 && s < end; s++)
    if (view_column(&p, s, x, y, job.level))
      add_profile(&t, job.merge, &p);
  write_columns(&found, &t, job.merge, layers, out, 0, 0);
}

const void *sq_columns_kernel(void) {
  return (const void *)sq_fill_column;
}
