/* The gridder on a GPU. Every function also takes a NULL gridder, which stands for the CPU. */
#ifndef SQ_MOSAIC_GPU_H
#define SQ_MOSAIC_GPU_H

#include "mosaic/cpu.h"
#include "squall/backend.h"

typedef struct sq_gpu_gridder sq_gpu_gridder;

/* Sets `gridder` to NULL if the CPU is to do the work. With the back end auto, the job's message
 * then says why. */
squall_status sq_gridder_create(squall_backend backend, sq_gpu_gridder **gridder, squall_job *job);
void sq_gridder_destroy(sq_gpu_gridder *gridder);

/* Sends the radars of one mosaic to the device, and makes a stream for each of `threads`. */
void sq_gridder_load(sq_gpu_gridder *gridder, const sq_radar *const *radars, size_t count,
                     int threads);
void sq_gridder_unload(sq_gpu_gridder *gridder);

/* Does what sq_fill_columns does, with the same result. Returns false if the CPU must do it,
 * because there is no device or it has failed. */
bool sq_gridder_fill(sq_gpu_gridder *gridder, int thread, const sq_radar_view *views, size_t count,
                     squall_merge merge, const sq_block *block, int *top);

/* Returns why the device failed, or NULL if it has not. */
const char *sq_gridder_fault(const sq_gpu_gridder *gridder);

#endif
