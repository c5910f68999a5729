/* Draws one tile: gets each brick that its rays reach, and hands it to the kernel. */
#ifndef SQ_TILE_H
#define SQ_TILE_H

#include "render/cut.h"
#include "render/pool.h"

/* What all tiles of a frame share. */
typedef struct {
  const squall_tree *tree;
  const sq_kernel *kernel;
  const sq_lookup *table;
  const sq_cut *cut;
  sq_pool *pool;
  sq_eye eye;
  sq_frame frame;
  bool hurry;
} sq_scene;

/* What one thread keeps. Starts zeroed. */
typedef struct {
  sq_brick_reader reader;
  int64_t loads;
  bool stood_in;
} sq_painter;

/* `column` and `row` count tiles. */
squall_status sq_draw_tile(const sq_scene *scene, sq_painter *painter, int column, int row,
                           squall_job *job);

#endif
