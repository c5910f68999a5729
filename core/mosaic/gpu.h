/* Fills blocks of the mosaic on a CUDA device. Every function takes NULL, for the processor. */
#ifndef SQ_MOSAIC_GPU_H
#define SQ_MOSAIC_GPU_H

#include "mosaic/cpu.h"
#include "squall/backend.h"

typedef struct sq_gpu_gridder sq_gpu_gridder;

/* Sets NULL where the processor is to do the work. For auto, the job's message then says why. */
squall_status sq_gridder_create(squall_backend backend, sq_gpu_gridder **gridder, squall_job *job);
void sq_gridder_destroy(sq_gpu_gridder *gridder);

/* Sends the radars of one mosaic, for that many threads. */
void sq_gridder_load(sq_gpu_gridder *gridder, const sq_radar *const *radars, size_t count,
                     int threads);
void sq_gridder_unload(sq_gpu_gridder *gridder);

/* Like sq_fill_columns, with the same result. Returns false once the device has failed. */
bool sq_gridder_fill(sq_gpu_gridder *gridder, int thread, const sq_radar_view *views, size_t count,
                     squall_merge merge, const sq_block *block, int *top);

/* Why the device failed, or NULL. */
const char *sq_gridder_fault(const sq_gpu_gridder *gridder);

#endif
