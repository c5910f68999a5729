/* The gridder on a device: a thread for each column, round the sampling of mosaic/tally.h.
 *
 * It adds the radars up in the order that mosaic/fill.h does, and neither fuses multiplies with
 * adds, so the two pick the same gates and give the same codes. */
#include "kernels.h"

#include "kernel/lanes.h"

#include "kernel/accumulator.h"
#include "kernel/grid_launch.h"

SQ_INLINE bool look_from(profile *p, const sq_sight *sight, int x, int y, int level) {
  return look_at(p, sight, x >> (sight->own - level), y >> (sight->own - level), level);
}

/* A thread has no room for every radar's profile, so where there are echoes it takes them twice. */
__global__ void __launch_bounds__(SQ_PATCH_X *SQ_PATCH_Y)
    sq_fill_column(const __grid_constant__ sq_columns job) {
  const int x = (int)(blockIdx.x * SQ_PATCH_X + threadIdx.x % SQ_PATCH_X);
  const int y = (int)(blockIdx.y * SQ_PATCH_Y + threadIdx.x / SQ_PATCH_X);
  const int layers = SQ_EARTH_LAYERS >> job.level;
  uint16_t *out = job.codes + (y * (int)gridDim.x * SQ_PATCH_X + x) * layers;
  const sq_sight *end = job.sights + job.count;
  survey found = {{0}, 0};
  profile p;
  for (const sq_sight *s = job.sights; s < end; s++)
    if (look_from(&p, s, x, y, job.level))
      add_to_survey(&found, &p);
  const int echo_top = layer_from(found.echo_top, layers);
  if (echo_top > 0)
    atomicMax(job.top, echo_top);
  tally t;
  t.top = tally_top(echo_top);
  t.fading = job.fading;
  memset(t.layers, 0, (size_t)t.top * sizeof *t.layers);
  for (const sq_sight *s = job.sights; t.top > 0 && s < end; s++)
    if (look_from(&p, s, x, y, job.level))
      add_profile(&t, job.merge, &p);
  write_columns(&found, &t, job.merge, layers, out, 0, 0);
}

const void *sq_columns_kernel(void) {
  return (const void *)sq_fill_column;
}
