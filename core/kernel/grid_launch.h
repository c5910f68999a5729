/* What the gridder on a device is given, and what it gives back. One launch fills many blocks.
 *
 * Most of the sky has no echo. So a column comes back as the bits that say which of its voxels were
 * seen, and as a run of codes only for each eight layers that have more to tell. */
#ifndef SQ_GRID_LAUNCH_H
#define SQ_GRID_LAUNCH_H

#include "kernel/radar.h"
#include "squall/mosaic.h"

/* A launch has a thread for each column, in groups of this many along x and y. */
enum { SQ_PATCH_X = 16, SQ_PATCH_Y = 8, SQ_PATCH_COLUMNS = SQ_PATCH_X * SQ_PATCH_Y };

typedef struct {
  int level;
  int first_group;
  int first_view, view_count; /* The views are in the order that sq_fill_columns asks for. */
  /* Its words of seen voxels start here, with a plane of columns for each SQ_WORD_LAYERS layers. */
  int first_word;
  int first_run; /* From here it has room for the most runs that it can have. */
} sq_grid_block;

enum { SQ_RUN_LAYERS = 8 };

typedef struct {
  uint16_t column, layer;
  uint32_t pairs[SQ_RUN_LAYERS / 2];
} sq_run;

/* These are the buffers of a launch. The words start with the number of runs of each block, which
 * must be 0 beforehand. */
enum { SQ_GRID_RADARS, SQ_GRID_BLOCKS, SQ_GRID_VIEWS, SQ_GRID_WORDS, SQ_GRID_RUNS };

typedef struct {
  int block_count;
  squall_merge merge;
} sq_grid_launch;

SQ_INLINE int sq_columns_across(int level) {
  return SQ_BRICK << (SQ_LEAF_LEVELS - 1 - level);
}

#endif
