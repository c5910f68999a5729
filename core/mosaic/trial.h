/* Estimates how long the tiles of a plan would take to grid, from a few of them. */
#ifndef SQ_TRIAL_H
#define SQ_TRIAL_H

#include "mosaic/gpu.h"

/* What is to be gridded. */
typedef struct {
  const sq_plan *plan;
  squall_merge merge;
  const size_t *tiles;
  size_t count; /* There is at least one tile. */
  int threads;
} sq_workload;

/* This takes about a millisecond. */
squall_status sq_estimate_on_cpu(const sq_workload *workload, double *seconds, squall_job *job);

typedef struct {
  double cpu_seconds, device_seconds;
  bool same_codes;
} sq_trial;

/* Grids one batch on the CPU, and on a device that is open. */
squall_status sq_run_trial(const sq_workload *workload, const sq_device *device, sq_trial *trial,
                           squall_job *job);

#endif
