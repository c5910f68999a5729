/* A tree as the light meets it: the extinction of each voxel, layer by layer. */
#ifndef SQ_MEDIUM_H
#define SQ_MEDIUM_H

#include "light/tile_table.h"
#include "tree/tree.h"

/* Shadows are cast at levels with at most this many layers. */
enum { SQ_MOST_SHADOW_LAYERS = 40 };

/* A window is one voxel wider than a shadow tile, for a bilinear filter, and padded for vectors. */
enum { SQ_WINDOW = SQ_BRICK + 1, SQ_WINDOW_STRIDE = SQ_BRICK + 8 };
typedef float sq_window[SQ_WINDOW][SQ_WINDOW_STRIDE];

/* A new medium is all zeros, except for the first two members. */
typedef struct {
  const squall_tree *tree;
  const float *extinction; /* This has a value for each code. */
  sq_tile_table tiles;
} sq_medium;

/* Reads the extinction of a square of voxels of `level` that starts at `first`, at a height in
 * layers. It is linear between the centres of the layers. If all of it is 0, `any` becomes false
 * and the window is not written. */
squall_status sq_medium_window(sq_medium *medium, int level, const int first[2], float height,
                               sq_window window, bool *any, sq_brick_reader *reader,
                               squall_job *job);

static inline int sq_floor_divide(int x, int by) {
  return (x - (x < 0 ? by - 1 : 0)) / by;
}

#endif
