/* Grids one column, for a back end that gives each column a thread of its own.
 *
 * It adds the radars up in the order that mosaic/fill.h does, and neither fuses multiplies with
 * adds, so the two pick the same gates and give the same codes. The including file supplies the
 * lanes, and SQ_COUNT_UP(address), which adds 1 to a word atomically and returns what it held. */
#ifndef SQ_COLUMN_H
#define SQ_COLUMN_H

#include "kernel/accumulator.h"
#include "kernel/grid_launch.h"

typedef struct {
  SQ_GLOBAL const uint8_t *radars;
  SQ_GLOBAL const sq_grid_block *blocks;
  SQ_GLOBAL const sq_radar_view *views;
  SQ_GLOBAL uint32_t *words;
  SQ_GLOBAL sq_run *runs;
} grid_buffers;

SQ_INLINE int block_of_group(SQ_GLOBAL const sq_grid_block *blocks, int count, int group) {
  int low = 0;
  for (int high = count; high - low > 1;) {
    const int middle = (low + high) / 2;
    if (blocks[middle].first_group <= group)
      low = middle;
    else
      high = middle;
  }
  return low;
}

SQ_INLINE bool view_column(profile *p, const grid_buffers *b, int index, int x, int y, int level) {
  SQ_GLOBAL const sq_radar_view *view = &b->views[index];
  const int coarser = view->own - level;
  return view_profile(p, SQ_FOLLOW(sq_radar_tables, b->radars, view->radar), view, x >> coarser,
                      y >> coarser, level);
}

/* Writes the runs in which the codes say more than which voxels were seen. */
SQ_INLINE void write_runs(const grid_buffers *b, int block, int column, const coverage *found,
                          const accumulator *t, squall_merge merge) {
  for (int z = 0; z < t->top; z += SQ_RUN_LAYERS) {
    sq_run run = {(uint16_t)column, (uint16_t)z, {0, 0, 0, 0}};
    eight_codes(found, t, merge, t->top, z, run.pairs);
    bool plain = true;
    for (int k = 0; k < SQ_RUN_LAYERS / 2; k++)
      plain &= run.pairs[k] == pair_without_echo(eight_seen(found, z), k);
    if (!plain)
      b->runs[b->blocks[block].first_run + SQ_COUNT_UP(&b->words[block])] = run;
  }
}

/* The first pass over the radars finds how high the echo reaches, and the second accumulates the
 * values below that. A thread has no room to keep every radar's profile in between, so it takes
 * them again. */
SQ_INLINE void fill_column(SQ_CONSTANT sq_grid_launch *launch, const grid_buffers *b, int group,
                           int thread) {
  const int index = block_of_group(b->blocks, launch->block_count, group);
  const sq_grid_block block = b->blocks[index];
  const int side = sq_columns_across(block.level), patch = group - block.first_group;
  const int x = patch % (side / SQ_PATCH_X) * SQ_PATCH_X + thread % SQ_PATCH_X;
  const int y = patch / (side / SQ_PATCH_X) * SQ_PATCH_Y + thread / SQ_PATCH_X;
  const int end = block.first_view + block.view_count;
  coverage found = {{0, 0, 0, 0}, 0};
  profile p;
  for (int view = block.first_view; view < end; view++)
    if (view_column(&p, b, view, x, y, block.level))
      add_coverage(&found, &p);
  for (int k = 0; k < SQ_LAYER_WORDS >> block.level; k++)
    b->words[block.first_word + (k * side + y) * side + x] = found.seen[k];
  accumulator t;
  t.top = accumulator_top(layer_from(found.echo_top, SQ_EARTH_LAYERS >> block.level));
  if (t.top == 0)
    return;
  t.fading = SQ_FOLLOW(sq_radar_tables, b->radars, b->views[block.first_view].radar)->fading;
  for (int z = 0; z < t.top; z++)
    t.layers[z].sum = t.layers[z].echo = t.layers[z].clear = 0;
  for (int view = block.first_view; view < end; view++)
    if (view_column(&p, b, view, x, y, block.level))
      add_profile(&t, launch->merge, &p);
  write_runs(b, index, y * side + x, &found, &t, launch->merge);
}

#endif
