/* Draws frames on the processor: a pool in main memory, and tiles shared among the threads. */
#ifndef SQ_CANVAS_H
#define SQ_CANVAS_H

#include "base/cpu.h"
#include "render/screen_tile.h"

/* Starts zeroed, but for `isa`. */
typedef struct {
  sq_isa isa;
  sq_pool *pool;
  sq_painter painters[SQUALL_MAX_THREADS];
} sq_canvas;

/* Sets the report's counts of bricks, and whether the picture is finished. */
squall_status sq_canvas_draw(sq_canvas *canvas, const sq_scene *scene, size_t pool_bytes,
                             squall_render_report *report, squall_job *job);

/* Leaves it ready for use. */
void sq_canvas_free(sq_canvas *canvas);

#endif
