/* Draws frames on the processor: a pool in main memory, and screen tiles shared among the threads.
 */
#ifndef SQ_RENDER_CPU_H
#define SQ_RENDER_CPU_H

#include "base/cpu.h"
#include "render/screen_tile.h"

/* Starts zeroed, but for `isa`. */
typedef struct {
  sq_isa isa;
  sq_pool *pool;
  sq_worker workers[SQUALL_MAX_THREADS];
} sq_cpu_backend;

/* Sets the report's counts of bricks, and whether the picture is finished. */
squall_status sq_cpu_draw(sq_cpu_backend *cpu, const sq_scene *scene, size_t pool_bytes,
                          squall_render_report *report, squall_job *job);

/* Leaves it ready for use. */
void sq_cpu_free(sq_cpu_backend *cpu);

#endif
