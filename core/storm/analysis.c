/* Runs the stages that the wanted fields need, in order. */
#include "storm/analysis.h"

#include <stdlib.h>

enum { DERIVED_COUNT = SQUALL_FIELD_COUNT - SQUALL_DEALIASED_VELOCITY };

squall_fields sq_analysis_needs(squall_fields fields, const squall_analysis *analysis) {
  const squall_fields judged = 1U << SQUALL_REFLECTIVITY | 1U << SQUALL_DIFFERENTIAL_REFLECTIVITY |
                               1U << SQUALL_DIFFERENTIAL_PHASE |
                               1U << SQUALL_CORRELATION_COEFFICIENT;
  return (fields & ~SQUALL_DERIVED_FIELDS) |
         (fields & SQUALL_DERIVED_FIELDS ? 1U << SQUALL_VELOCITY : 0) |
         (analysis->remove_clutter ? judged : 0);
}

squall_status sq_check_analysis(const squall_analysis *analysis, squall_job *job) {
  return hypot(analysis->storm_motion_m_s[0], analysis->storm_motion_m_s[1]) <= 100
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "a storm's motion must be at most 100 m/s");
}

typedef struct {
  squall_fields fields;
  const double *motion;
  sq_sweep_array *arrays;
  void **buffers; /* Each sweep array has DERIVED_COUNT of these. */
} deriving;

static void subtract_motion(const sq_sweep_array *p, const double motion[2]) {
  for (int row = 0; row < p->row_count; row++) {
    const double azimuth = p->rows[row].azimuth_deg * SQ_RADIAN;
    const float radial = (float)((motion[0] * sin(azimuth) + motion[1] * cos(azimuth)) *
                                 cos(p->sweep->info.elevation_deg * SQ_RADIAN));
    for (float *v = sq_array_row(p, row); v < sq_array_row(p, row + 1); v++)
      *v -= radial;
  }
}

static squall_status derive_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const deriving *d = context;
  const sq_sweep_array *p = &d->arrays[item];
  void **buffers = d->buffers + DERIVED_COUNT * item;
  bool done = true;
  if (d->fields & 1U << SQUALL_DEALIASED_VELOCITY)
    done = sq_array_write(p, p->values, SQUALL_DEALIASED_VELOCITY, &buffers[0]);
  if (done && d->fields & 1U << SQUALL_AZIMUTHAL_SHEAR) {
    float *shear = sq_azimuthal_shear(p);
    done = shear && sq_array_write(p, shear, SQUALL_AZIMUTHAL_SHEAR, &buffers[1]);
    free(shear);
  }
  if (done && d->fields & 1U << SQUALL_STORM_RELATIVE_VELOCITY) {
    subtract_motion(p, d->motion);
    done = sq_array_write(p, p->values, SQUALL_STORM_RELATIVE_VELOCITY, &buffers[2]);
  }
  return done ? SQUALL_OK : SQ_NO_MEMORY(job);
}

static squall_status derive(squall_volume *volume, squall_fields fields, const double motion[2],
                            squall_job *job) {
  const size_t most = (size_t)volume->info.sweep_count, added = DERIVED_COUNT * most;
  void **buffers =
      realloc((void *)volume->buffers, (volume->buffer_count + added) * sizeof *buffers);
  if (!buffers)
    return SQ_NO_MEMORY(job);
  deriving d = {fields, motion, calloc(most, sizeof *d.arrays), buffers + volume->buffer_count};
  memset((void *)d.buffers, 0, added * sizeof *buffers);
  volume->buffers = buffers;
  volume->buffer_count += added;
  int *sweeps = calloc(most, sizeof *sweeps);
  const int count = sweeps && d.arrays ? sq_sweeps_upward(volume, SQUALL_VELOCITY, sweeps) : 0;
  squall_status status =
      sweeps && d.arrays ? sq_dealias(volume, sweeps, count, d.arrays, job) : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK)
    status = sq_parallel(job, NULL, (size_t)count, derive_task, &d);
  for (int i = 0; i < count; i++) {
    volume->sweeps[sweeps[i]].info.fields |= fields;
    volume->info.fields |= fields;
    sq_array_free(&d.arrays[i]);
  }
  free(d.arrays);
  free(sweeps);
  return status;
}

squall_status sq_analyse(squall_volume *volume, squall_fields fields,
                         const squall_analysis *analysis, squall_job *job) {
  if (analysis->remove_clutter)
    SQ_TRY(sq_remove_clutter(volume, job));
  if (fields & SQUALL_DERIVED_FIELDS)
    SQ_TRY(derive(volume, fields & SQUALL_DERIVED_FIELDS, analysis->storm_motion_m_s, job));
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    for (size_t i = 0; volume->info.fields & ~fields & 1U << field && i < volume->radial_count; i++)
      volume->radials[i].gates[field] = (sq_gates){0};
  volume->info.fields &= fields;
  for (int sweep = 0; sweep < volume->info.sweep_count; sweep++)
    volume->sweeps[sweep].info.fields &= fields;
  return SQUALL_OK;
}
