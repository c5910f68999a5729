/* Dealiases a volume. Each sweep is first unfolded within its patches of echo, all in parallel. The
 * patches then get their folds sweep by sweep, from the lowest tilt up, where the wind is weakest.
 */
#include "storm/analysis.h"
#include "storm/anchor.h"

#include <stdlib.h>

/* False if the sweep states no Nyquist velocity, or one that its values exceed. */
static bool is_folded(const sq_sweep_array *p) {
  size_t beyond = 0;
  for (int row = 0; row < p->row_count; row++) {
    const float *v = sq_array_row(p, row), interval = sq_interval(p, row);
    if (!(interval >= 4))
      return false;
    for (int i = 0; i < p->gates; i++)
      beyond += fabsf(v[i]) > 0.55F * interval + 1;
  }
  return p->row_count > 0 && beyond <= sq_array_size(p) / 1000;
}

typedef struct {
  const squall_volume *volume;
  const int *sweeps;
  sq_sweep_array *arrays;
  sq_patches *patches;
} unfolding;

static squall_status unfold_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const unfolding *u = context;
  sq_sweep_array *array = &u->arrays[item];
  SQ_TRY(sq_array_read(u->volume, u->sweeps[item], SQUALL_VELOCITY, array, job));
  if (u->volume->info.unfolds_velocity)
    return sq_remove_specks(array) ? SQUALL_OK : SQ_NO_MEMORY(job);
  if (!is_folded(array))
    return SQUALL_OK;
  return sq_unfold_regions(array, &u->patches[item]) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

squall_status sq_dealias(const squall_volume *volume, const int *sweeps, int count,
                         sq_sweep_array *arrays, squall_job *job) {
  unfolding u = {volume, sweeps, arrays, calloc((size_t)count + 1, sizeof *u.patches)};
  if (!u.patches)
    return SQ_NO_MEMORY(job);
  squall_status status = sq_parallel(job, "Dealiasing", (size_t)count, unfold_task, &u);
  sq_wind_fit layers[SQ_WIND_LAYERS] = {{0}};
  for (int i = 0; i < count; i++) {
    if (status == SQUALL_OK && u.patches[i].count > 0 &&
        !sq_anchor_patches(&arrays[i], i > 0 ? &arrays[i - 1] : NULL, &u.patches[i], layers))
      status = SQ_NO_MEMORY(job);
    sq_patches_free(&u.patches[i]);
  }
  free(u.patches);
  return status;
}
