/* Splits a volume into a small one and the points where that is wrong, after Wilson, Ma and
 * McCormick. */
#ifndef SQ_DECOMPOSE_H
#define SQ_DECOMPOSE_H

#include "squall/hybrid.h"
#include "tree/build.h"

/* A volume whose grid and encoding are in the head. */
typedef struct {
  sq_tile *tiles; /* their leaf levels get set */
  size_t tile_count;
  /* Sets the elements of a block of level 0 that lie inside the grid. Runs on many threads. */
  squall_status (*read)(const void *context, const sq_block *block, squall_job *job);
  const void *context;
  double rounding; /* that its codes already err by */
} sq_original;

/* As sq_build_tree. Sets `points` to their number. */
squall_status sq_build_hybrid(sq_store *store, sq_head *head, const sq_source *sources,
                              const sq_original *original, const squall_hybrid_options *options,
                              int64_t *points, squall_job *job);

#endif
