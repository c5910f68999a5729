/* The CPU's gridder, for the lanes that were included before it. It defines SQ_FILL.
 *
 * Each radar is read at the columns of its own level, whatever the level of the block. So its gates
 * are looked up at the same places with or without its neighbours, and a far radar's part is worked
 * out once for 4 or 16 columns. */
#include "kernel/accumulator.h"
#include "mosaic/cpu.h"

#include <stdlib.h>

/* The radars of one level, over one of its patches. */
typedef struct {
  accumulator accumulator; /* This and the coverage take in the coarser levels too. */
  coverage coverage;
  word parents; /* Each column lies under this lane of the coarser patch. */
  const sq_radar_view *views;
  size_t count;
  profile *profiles, *end; /* These belong to the radars that reach the patch. */
} stage;

typedef struct {
  stage stages[SQ_LEAF_LEVELS + 1]; /* The last stays empty, as the parent of the coarsest. */
  const sq_block *block;
  int highest; /* This is the highest echo top so far. */
} workspace;

/* Moves a stage to the patch at `x`, `y`, which count patches of its level. The stage inherits the
 * coverage of the one above, and adds the profiles of its own radars. */
SQ_INLINE void move_to(stage *s, int level, int x, int y) {
  s->parents = (LANE_X + PATCH_X * (uint32_t)(x & 1)) / 2 +
               (LANE_Y + PATCH_Y * (uint32_t)(y & 1)) / 2 * PATCH_X;
  for (int k = 0; k < SQ_LAYER_WORDS; k++)
    s->coverage.seen[k] = v_permute_word(s[1].coverage.seen[k], s->parents);
  s->coverage.echo_top = v_permute(s[1].coverage.echo_top, s->parents);
  s->accumulator.top = 0;
  s->end = s->profiles;
  for (const sq_radar_view *view = s->views; view < s->views + s->count; view++)
    if (view_profile(s->end, view->radar, view, x * PATCH_X, y * PATCH_Y, level))
      add_coverage(&s->coverage, s->end++);
}

/* Fills a stage's accumulator up to `top`, from that of the stage above and from its own
 * profiles. */
SQ_INLINE void update_accumulator(stage *s, squall_merge merge, int top) {
  s->accumulator.top = top;
  for (int z = 0; z < top; z++) {
    const voxel_sums *coarser = &s[1].accumulator.layers[z];
    s->accumulator.layers[z] =
        (voxel_sums){v_permute(coarser->sum, s->parents), v_permute(coarser->echo, s->parents),
                     v_permute(coarser->clear, s->parents)};
  }
  for (const profile *p = s->profiles; p < s->end; p++)
    add_profile(&s->accumulator, merge, p);
}

/* Writes the columns of the finest stage's patch. Values matter only under the highest echo, so the
 * accumulators are filled on demand, and only that far. */
SQ_INLINE void write_patch(workspace *w, squall_merge merge, int x, int y) {
  const sq_block *block = w->block;
  const stage *finest = &w->stages[block->level];
  const int layers = SQ_EARTH_LAYERS >> block->level;
  const int echo_top = layer_from(v_reduce_max(finest->coverage.echo_top), layers);
  const int top = accumulator_top(echo_top);
  w->highest = SQ_MAX(w->highest, echo_top);
  for (int own = SQ_LEAF_LEVELS - 1; own >= block->level; own--)
    if (w->stages[own].accumulator.top < top)
      update_accumulator(&w->stages[own], merge, top);
  uint16_t *out = sq_block_column(block, x * PATCH_X, y * PATCH_Y) + block->begin[2];
  const ptrdiff_t x_step = block->size[2], y_step = x_step * block->size[0];
  const int filled = finest->accumulator.top;
  for (int z = 0; z < layers; z += 8) {
    word pairs[4];
    eight_codes(&finest->coverage, &finest->accumulator, merge, filled, z, pairs);
    store_eight(pairs, out + z, x_step, y_step);
  }
}

/* Packs bits 0 and 2 of an index in Z order, which gives one of its coordinates. */
SQ_INLINE int even_bits(int i) {
  return (i & 1) | (i >> 1 & 2);
}

/* Goes through the coarsest patches, and through the finer patches of each in Z order, so that
 * every stage moves as seldom as it can. */
SQ_SPECIALISED void fill_patches(workspace *w, squall_merge merge) {
  enum { ACROSS = SQ_BRICK / PATCH_X, DOWN = SQ_BRICK / PATCH_Y };
  const int level = w->block->level, depth = SQ_LEAF_LEVELS - 1 - level;
  for (int coarse = 0; coarse < ACROSS * DOWN; coarse++)
    for (int i = 0; i < 1 << 2 * depth; i++) {
      const int x = (coarse % ACROSS << depth) + even_bits(i);
      const int y = (coarse / ACROSS << depth) + even_bits(i >> 1);
      for (int up = depth; up >= 0; up--)
        if ((i & ((1 << 2 * up) - 1)) == 0) /* This is the first patch under one of that level. */
          move_to(&w->stages[level + up], level, x >> up, y >> up);
      write_patch(w, merge, x, y);
    }
}

bool SQ_FILL(const sq_radar_view *views, size_t count, squall_merge merge, const sq_block *block,
             int *top) {
  profile *profiles = aligned_alloc(_Alignof(profile), count * sizeof *profiles);
  if (!profiles)
    return false;
  workspace w = {.block = block};
  size_t used = 0;
  for (int own = SQ_LEAF_LEVELS - 1; own >= block->level; own--) {
    stage *s = &w.stages[own];
    s->accumulator.fading = views->radar->fading;
    s->views = views + used;
    s->profiles = profiles + used;
    for (; used < count && views[used].own == own; used++)
      s->count++;
  }
  if (merge == SQUALL_MERGE_MEAN)
    fill_patches(&w, SQUALL_MERGE_MEAN);
  else
    fill_patches(&w, merge);
  *top = w.highest;
  free(profiles);
  return true;
}
