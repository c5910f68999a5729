/* Decides whether the CPU or a device grids each mosaic. Every function also takes a NULL gridder,
 * which stands for the CPU. */
#ifndef SQ_GRIDDER_H
#define SQ_GRIDDER_H

#include "mosaic/plan.h"
#include "squall/backend.h"

typedef struct sq_gridder sq_gridder;

/* `number` is that of a device, or 0. */
squall_status sq_gridder_create(squall_backend backend, int number, sq_gridder **gridder,
                                squall_job *job);
void sq_gridder_destroy(sq_gridder *gridder);

/* Starts a mosaic of the plan's tiles, less those that are `cached`, which may be NULL. */
void sq_gridder_begin(sq_gridder *gridder, const sq_plan *plan, squall_merge merge,
                      sq_tile_result *const *cached, int threads);
/* Does what sq_fill_on_cpu does. Returns false if the CPU must do it after all. */
bool sq_gridder_fill(sq_gridder *gridder, size_t tile, const sq_block *block, int *top);
void sq_gridder_end(sq_gridder *gridder);

/* What has gridded so far. */
typedef struct {
  const char *backend; /* This is "cpu" unless a device did it all. */
  bool on_gpu;
  const char *note;  /* This says why the CPU gridded, or is empty. */
  const char *fault; /* This says why the device failed, or is NULL. */
} sq_gridder_report;

sq_gridder_report sq_gridder_describe(const sq_gridder *gridder);

#endif
