/* The gridder on a device: a thread for each column, round the sampling of mosaic/tally.h.
 *
 * It adds the radars up in the order that mosaic/column.c does, and neither fuses multiplies with
 * adds, so the two pick the same gates and give the same codes. */
#include "kernels.h"

#include "mosaic/launch.h"
#include "mosaic/tally.h"

/* Returns false if the radar does not reach the column. */
SQ_INLINE bool locate(const sq_sight *sight, int level, int x, int y, float *ground_m,
                      int32_t *bin) {
  const int coarser = sight->own - level;
  sq_locate_column(sq_row_of(sight, y >> coarser), x >> coarser, ground_m, bin);
  return *ground_m < sight->radar->reach_m;
}

/* A thread has no room for every radar's profile, so where there are echoes it takes them twice. */
__global__ void __launch_bounds__(SQ_PATCH_X *SQ_PATCH_Y)
    sq_fill_column(const __grid_constant__ sq_columns job) {
  const int x = (int)(blockIdx.x * SQ_PATCH_X + threadIdx.x % SQ_PATCH_X);
  const int y = (int)(blockIdx.y * SQ_PATCH_Y + threadIdx.x / SQ_PATCH_X);
  const int layers = SQ_EARTH_LAYERS >> job.level;
  uint16_t *out = job.codes + (y * (int)gridDim.x * SQ_PATCH_X + x) * layers;
  const sq_sight *end = job.sights + job.count;
  sq_layers seen = {{0, 0}};
  float ground_m, lightest = INFINITY;
  int32_t bin;
  int top = 0;
  profile p;
  for (const sq_sight *s = job.sights; s < end; s++)
    if (locate(s, job.level, x, y, &ground_m, &bin) &&
        survey(&p, s->radar, ground_m, bin, job.level, s->own, &seen) == SOME_ECHO) {
      top = SQ_MAX(top, echo_top(&p, layers));
      lightest = SQ_MIN(lightest, p.weight);
    }
  write_seen(seen, layers, out);
  if (top == 0)
    return;
  atomicMax(job.top, top);
  tally t;
  t.top = top;
  t.fading = job.fading;
  for (int z = 0; z < top; z++)
    t.sum[z] = t.echo[z] = t.clear[z] = 0;
  for (const sq_sight *s = job.sights; s < end; s++) {
    if (!locate(s, job.level, x, y, &ground_m, &bin))
      continue;
    take_profile(&p, s->radar, ground_m, bin, job.level, s->own, busy_at(s->radar, ground_m, bin));
    if (!p.echoes && !clear_air_counts(job.merge, s->radar, ground_m, negligible_weight(lightest)))
      continue;
    if (finding_of(&p) == ALL_CLEAR && job.merge == SQUALL_MERGE_MEAN)
      add_clear_air(&t, s->radar, ground_m, job.level);
    else
      add_profile(&t, job.merge, &p);
  }
  write_echoes(&t, job.merge, out);
}

const void *sq_columns_kernel(void) {
  return (const void *)sq_fill_column;
}
