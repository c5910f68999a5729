/* Draws one screen tile on the CPU. It gets each brick that the rays reach, and hands it to the
 * kernel. */
#ifndef SQ_SCREEN_TILE_H
#define SQ_SCREEN_TILE_H

#include "render/cpu_dispatch.h"
#include "render/scene.h"

/* The state of one of the threads that draw. */
typedef struct {
  const sq_kernel *kernel;
  sq_pool *pool;
  sq_brick_reader reader;
  int64_t loads;
  bool stood_in;
} sq_worker;

/* `column` and `row` count screen tiles. */
squall_status sq_draw_screen_tile(const sq_scene *scene, sq_worker *worker, int column, int row,
                                  squall_job *job);

#endif
