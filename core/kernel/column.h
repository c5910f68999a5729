/* Grids one column, for a back end that gives each column a thread of its own.
 *
 * It adds the radars up in the order that mosaic/fill.h does, and neither fuses multiplies with
 * adds, so the two pick the same gates and give the same codes. The including file supplies the
 * lanes, and SQ_COUNT_UP(address, count), which adds to a word atomically and returns what it held.
 */
#ifndef SQ_COLUMN_H
#define SQ_COLUMN_H

#include "kernel/accumulator.h"
#include "kernel/grid_launch.h"

typedef struct {
  SQ_GLOBAL const uint8_t *radars;
  SQ_GLOBAL const sq_grid_block *blocks;
  SQ_GLOBAL const sq_radar_view *views;
  SQ_GLOBAL uint32_t *words;
  SQ_GLOBAL uint32_t *details;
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

SQ_INLINE uint32_t span_of(const coverage *found, int words) {
  uint32_t low = 0, high = 0;
  for (int k = words - 1; k >= 0; k--) {
    const uint32_t bits = found->seen[k];
    low = bits ? (uint32_t)(SQ_WORD_LAYERS * k + SQ_LOWEST_BIT(bits)) : low;
    high = bits && !high ? (uint32_t)(SQ_WORD_LAYERS * k + SQ_HIGHEST_BIT(bits) + 1) : high;
  }
  bool whole = true;
  for (int k = 0; k < words; k++)
    whole &= found->seen[k] == sq_word_of_span(low | high << 8, k);
  return whole ? low | high << 8 : (uint32_t)SQ_NO_SPAN;
}

/* Returns a column's word, and writes its record if it needs one. */
SQ_INLINE uint32_t report(SQ_CONSTANT sq_grid_launch *launch, const grid_buffers *b, int block,
                          const coverage *found, const accumulator *t) {
  const int words = SQ_LAYER_WORDS >> b->blocks[block].level;
  const uint32_t span = span_of(found, words);
  uint32_t runs = 0, length = span == SQ_NO_SPAN ? 1 + (uint32_t)words : 1,
           pairs[SQ_RUN_LAYERS / 2];
  for (int z = 0; z < t->top; z += SQ_RUN_LAYERS) {
    eight_codes(found, t, launch->merge, t->top, z, pairs);
    bool plain = true;
    for (int k = 0; k < SQ_RUN_LAYERS / 2; k++)
      plain &= pairs[k] == pair_without_echo(eight_seen(found, z), k);
    runs |= plain ? 0 : 1U << z / SQ_RUN_LAYERS;
    length += plain ? 0 : (uint32_t)launch->run_words;
  }
  if (length == 1)
    return span;
  const uint32_t place = SQ_COUNT_UP(&b->words[block], length);
  SQ_GLOBAL uint32_t *to = b->details + b->blocks[block].first_detail + place;
  *to++ = span | runs << SQ_RUN_BITS_AT;
  for (int k = 0; span == SQ_NO_SPAN && k < words; k++)
    *to++ = found->seen[k];
  for (int z = 0; runs; z += SQ_RUN_LAYERS, runs >>= 1) {
    if (!(runs & 1))
      continue;
    eight_codes(found, t, launch->merge, t->top, z, pairs);
    /* Narrow codes of the upper four layers lie in the high bytes of those of the lower four. */
    for (int k = 0; k < 2; k++)
      to[k] = launch->run_words == 2 ? pairs[k] | pairs[k + 2] << 8 : pairs[k];
    for (int k = 2; k < 4 && launch->run_words == 4; k++)
      to[k] = pairs[k];
    to += launch->run_words;
  }
  return SQ_HAS_RECORD | place;
}

/* The first pass over the radars finds how high the echo reaches, and the second accumulates the
 * values below that. A thread has no room to keep every radar's profile in between, so it takes
 * them again. */
SQ_INLINE void fill_column(SQ_CONSTANT sq_grid_launch *launch, const grid_buffers *b, int group,
                           int thread) {
  const int index = block_of_group(b->blocks, launch->block_count, group);
  const sq_grid_block block = b->blocks[index];
  const int side = sq_columns_across(block.level), patch = group - block.first_group;
  const int across = side / SQ_PATCH_X; /* This is a power of two. */
  const int x = (patch & (across - 1)) * SQ_PATCH_X + thread % SQ_PATCH_X;
  const int y = (patch >> SQ_HIGHEST_BIT(across)) * SQ_PATCH_Y + thread / SQ_PATCH_X;
  const int end = block.first_view + block.view_count;
  coverage found = {{0, 0, 0, 0}, 0};
  profile p;
  for (int view = block.first_view; view < end; view++)
    if (view_column(&p, b, view, x, y, block.level))
      add_coverage(&found, &p);
  accumulator t;
  t.top = accumulator_top(layer_from(found.echo_top, SQ_EARTH_LAYERS >> block.level));
  const sq_fading unused = {0};
  t.fading = t.top > 0
                 ? SQ_FOLLOW(sq_radar_tables, b->radars, b->views[block.first_view].radar)->fading
                 : unused;
  for (int run = 0; run < t.top; run += SQ_RUN_LAYERS)
    for (int z = run; z < run + SQ_RUN_LAYERS; z++)
      t.layers[z].sum = t.layers[z].echo = t.layers[z].clear = 0;
  for (int view = block.first_view; t.top > 0 && view < end; view++)
    if (view_column(&p, b, view, x, y, block.level))
      add_profile(&t, launch->merge, &p);
  b->words[block.first_word + y * side + x] = report(launch, b, index, &found, &t);
}

#endif
