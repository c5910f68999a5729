/* What the gridder on a device is given, and what it gives back. One launch fills many blocks.
 *
 * Most of the sky has no echo, and is seen from one height up to another. Such a column comes back
 * as one word, with the span of those layers. Any other has a record in its block's details. */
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
  int first_word;             /* The words of its columns start here. */
  int first_detail;           /* From here it has room for the longest records that it can have. */
} sq_grid_block;

/* A span has its first layer in one byte, and the layer after its last in the next. A column's word
 * is a span, or else SQ_HAS_RECORD and the place of its record.
 *
 * A record starts with a span, and above that a bit for each run of layers whose codes say more
 * than what was seen. If the span is SQ_NO_SPAN, a bit for each layer follows. The codes of those
 * runs come last. */
enum { SQ_RUN_LAYERS = 8, SQ_NO_SPAN = 0xFFFF, SQ_RUN_BITS_AT = 16, SQ_HAS_RECORD = 1 << 30 };

/* These are the buffers of a launch. The words start with the length of each block's details, which
 * must be 0 beforehand. */
enum { SQ_GRID_RADARS, SQ_GRID_BLOCKS, SQ_GRID_VIEWS, SQ_GRID_WORDS, SQ_GRID_DETAILS };

typedef struct {
  int block_count;
  squall_merge merge;
  int run_words; /* A run takes 2 words if codes have 8 bits, and otherwise 4. */
} sq_grid_launch;

/* Returns one word of the bits of a span's layers. */
SQ_INLINE uint32_t sq_word_of_span(uint32_t span, int word) {
  const int low = (int)(span & 255) - SQ_WORD_LAYERS * word,
            high = (int)(span >> 8 & 255) - SQ_WORD_LAYERS * word;
  return (1U << SQ_CLAMP(high, 0, SQ_WORD_LAYERS)) - (1U << SQ_CLAMP(low, 0, SQ_WORD_LAYERS));
}

SQ_INLINE int sq_columns_across(int level) {
  return SQ_BRICK << (SQ_LEAF_LEVELS - 1 - level);
}

#endif
