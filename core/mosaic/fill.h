/* The processor's gridder, for the lanes that were included before it. It defines SQ_FILL.
 *
 * Each radar is read at the columns of its own level, whatever the level of the block. So its gates
 * are looked up at the same places with or without its neighbours, and a far radar's part is worked
 * out once for 4 or 16 columns. */
#include "kernel/accumulator.h"
#include "mosaic/cpu.h"

#include <stdlib.h>

/* The radars of one level, over one of its patches. */
typedef struct {
  tally tally; /* these two take in the coarser levels too */
  survey survey;
  word parents; /* the lanes of the coarser patch */
  const sq_sight *sights;
  size_t count;
  profile *profiles, *end; /* of those that reach the patch */
} stage;

typedef struct {
  stage stages[SQ_LEAF_LEVELS + 1]; /* the last is empty */
  const sq_block *block;
  int highest; /* echo top so far */
} workspace;

/* `x` and `y` count patches. */
SQ_INLINE void move_to(stage *s, int level, int x, int y) {
  s->parents = (LANE_X + PATCH_X * (uint32_t)(x & 1)) / 2 +
               (LANE_Y + PATCH_Y * (uint32_t)(y & 1)) / 2 * PATCH_X;
  for (int k = 0; k < SQ_LAYER_WORDS; k++)
    s->survey.seen[k] = from_lanes(s[1].survey.seen[k], s->parents);
  s->survey.echo_top = from_real_lanes(s[1].survey.echo_top, s->parents);
  s->tally.top = 0;
  s->end = s->profiles;
  for (const sq_sight *sight = s->sights; sight < s->sights + s->count; sight++)
    if (look_at(s->end, sight, x * PATCH_X, y * PATCH_Y, level))
      add_to_survey(&s->survey, s->end++);
}

SQ_INLINE void update_tally(stage *s, squall_merge merge, int top) {
  s->tally.top = top;
  for (int z = 0; z < top; z++) {
    const voxel_sums *coarser = &s[1].tally.layers[z];
    s->tally.layers[z] = (voxel_sums){from_real_lanes(coarser->sum, s->parents),
                                      from_real_lanes(coarser->echo, s->parents),
                                      from_real_lanes(coarser->clear, s->parents)};
  }
  for (const profile *p = s->profiles; p < s->end; p++)
    add_profile(&s->tally, merge, p);
}

/* Clear air matters only where some radar has an echo, so the tallies are made on demand. */
SQ_INLINE void write_patch(workspace *w, squall_merge merge, int x, int y) {
  const sq_block *block = w->block;
  const stage *finest = &w->stages[block->level];
  const int layers = SQ_EARTH_LAYERS >> block->level;
  const int echo_top = layer_from(most(finest->survey.echo_top), layers);
  const int top = tally_top(echo_top);
  w->highest = SQ_MAX(w->highest, echo_top);
  for (int own = SQ_LEAF_LEVELS - 1; own >= block->level; own--)
    if (w->stages[own].tally.top < top)
      update_tally(&w->stages[own], merge, top);
  write_columns(&finest->survey, &finest->tally, merge, layers,
                sq_block_column(block, x * PATCH_X, y * PATCH_Y) + block->begin[2], block->size[2],
                (ptrdiff_t)block->size[0] * block->size[2]);
}

/* The bits of `i` in the even places, packed. */
SQ_INLINE int even_bits(int i) {
  return (i & 1) | (i >> 1 & 2);
}

/* Goes through the coarsest patches, and each one's finer patches in Z order. */
SQ_SPECIALISED void fill_patches(workspace *w, squall_merge merge) {
  enum { ACROSS = SQ_BRICK / PATCH_X, DOWN = SQ_BRICK / PATCH_Y };
  const int level = w->block->level, depth = SQ_LEAF_LEVELS - 1 - level;
  for (int coarse = 0; coarse < ACROSS * DOWN; coarse++)
    for (int i = 0; i < 1 << 2 * depth; i++) {
      const int x = (coarse % ACROSS << depth) + even_bits(i);
      const int y = (coarse / ACROSS << depth) + even_bits(i >> 1);
      for (int up = depth; up >= 0; up--)
        if ((i & ((1 << 2 * up) - 1)) == 0) /* the first under a patch of that level */
          move_to(&w->stages[level + up], level, x >> up, y >> up);
      write_patch(w, merge, x, y);
    }
}

bool SQ_FILL(const sq_sight *sights, size_t count, squall_merge merge, const sq_block *block,
             int *top) {
  profile *profiles = aligned_alloc(_Alignof(profile), count * sizeof *profiles);
  if (!profiles)
    return false;
  workspace w = {.block = block};
  size_t used = 0;
  for (int own = SQ_LEAF_LEVELS - 1; own >= block->level; own--) {
    stage *s = &w.stages[own];
    s->tally.fading = sq_fading_of(&sights->radar->stack.encoding);
    s->sights = sights + used;
    s->profiles = profiles + used;
    for (; used < count && sights[used].own == own; used++)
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
