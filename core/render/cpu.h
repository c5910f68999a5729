/* The CPU back end, which keeps its pool in main memory and deals squares of the picture out to
 * threads. */
#ifndef SQ_RENDER_CPU_H
#define SQ_RENDER_CPU_H

#include "base/cpu.h"
#include "render/batch.h"

/* A new back end is all zeros, except for `isa`. */
typedef struct {
  sq_isa isa;
  sq_pool *pool;
  sq_sparse sparse;
  sq_worker workers[SQUALL_MAX_THREADS];
} sq_cpu_backend;

/* Draws a frame. It sets the report's counts of bricks, and whether the picture is finished. */
squall_status sq_cpu_draw(sq_cpu_backend *cpu, const sq_scene *scene, size_t pool_bytes,
                          squall_render_report *report, squall_job *job);

/* Frees all its memory. The back end can still be used afterwards. */
void sq_cpu_free(sq_cpu_backend *cpu);

#endif
