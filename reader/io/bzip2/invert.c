/* The inverse Burrows-Wheeler transform. Each row leads to the row of the byte before its own, and
 * a single walk along these links waits on the cache at every step. So the walk is cut at marked
 * rows, the pieces are walked several at a time, and then they are put in order. */
#include "reader/io/bzip2/block.h"

#define MARK 0x80000000U
enum { MAX_PIECES = (SQ_BLOCK_MAX >> SQ_CHAIN_SHIFT) + 2, LANE = SQ_BLOCK_MAX + SQ_BLOCK_SLACK };

typedef struct {
  const uint8_t *start, *end;
  uint32_t earlier; /* the piece that comes before it in the text */
} piece;

typedef struct {
  const uint32_t *rows;
  uint32_t below[256]; /* how many rows hold a smaller byte */
  uint32_t origin, started, piece_count;
  piece pieces[MAX_PIECES];
} walk;

SQ_INLINE uint32_t follow(const walk *w, uint32_t row) {
  return w->below[row & 255] + (row >> 8);
}

/* Piece 0 starts at the origin, and the others at the multiples of the stride. */
static uint32_t piece_at(const walk *w, uint32_t index) {
  return index == w->origin ? 0 : (index >> SQ_CHAIN_SHIFT) + 1;
}

/* Takes the next piece, which is written downwards from `end`, and returns its first row. */
static uint32_t begin_piece(walk *w, const uint8_t *end, uint32_t *number) {
  if (w->started > 0 && (w->started - 1) << SQ_CHAIN_SHIFT == w->origin)
    w->started++;
  *number = w->started++;
  w->pieces[*number].end = end;
  return w->rows[*number ? (*number - 1) << SQ_CHAIN_SHIFT : w->origin] & ~MARK;
}

static void end_piece(walk *w, uint32_t number, const uint8_t *start, uint32_t index) {
  w->pieces[number].start = start;
  w->pieces[number].earlier = piece_at(w, index);
}

/* Returns the new `out`. */
static uint8_t *finish_piece(walk *w, uint32_t number, uint32_t row, uint8_t *out) {
  uint32_t index;
  do {
    *--out = (uint8_t)row;
    index = follow(w, row);
    row = w->rows[index];
  } while (!(row & MARK));
  end_piece(w, number, out, index);
  return out;
}

static void walk_pieces(walk *w, uint8_t *scratch) {
  uint8_t *out = scratch + LANE;
  uint32_t numbers[SQ_CHAINS], at[SQ_CHAINS];
  const uint32_t *rows = w->rows;
  if (w->piece_count > 2 * SQ_CHAINS + 1) {
    for (size_t k = 0; k < SQ_CHAINS; k++)
      at[k] = begin_piece(w, out + k * LANE, &numbers[k]);
    for (bool more = true; more;) {
      out--;
#pragma GCC unroll 16
      for (size_t k = 0; k < SQ_CHAINS; k++) {
        out[k * LANE] = (uint8_t)at[k];
        uint32_t index = follow(w, at[k]);
        at[k] = rows[index];
        if (__builtin_expect((at[k] & MARK) != 0, 0)) {
          end_piece(w, numbers[k], out + k * LANE, index);
          at[k] = begin_piece(w, out + k * LANE, &numbers[k]);
          more = w->started + SQ_CHAINS + 1 < w->piece_count;
        }
      }
    }
    for (size_t k = 1; k < SQ_CHAINS; k++)
      finish_piece(w, numbers[k], at[k], out + k * LANE);
    out = finish_piece(w, numbers[0], at[0], out);
  }
  while (w->started < w->piece_count) {
    if (w->started > 0 && (w->started - 1) << SQ_CHAIN_SHIFT == w->origin) {
      w->started++;
      continue;
    }
    uint32_t row = begin_piece(w, out, &numbers[0]);
    out = finish_piece(w, numbers[0], row, out);
  }
}

void sq_invert_column(sq_column *column, uint32_t origin, uint8_t *scratch, uint8_t *text) {
  walk w;
  w.rows = column->rows;
  w.origin = origin;
  w.started = 0;
  w.piece_count = ((column->size - 1) >> SQ_CHAIN_SHIFT) + 2;
  for (uint32_t byte = 0, total = 0; byte < 256; total += column->counts[byte++])
    w.below[byte] = total;
  column->rows[origin] |= MARK;
  for (uint32_t index = 0; index < column->size; index += 1 << SQ_CHAIN_SHIFT)
    column->rows[index] |= MARK;
  walk_pieces(&w, scratch);

  /* If the text is periodic, the links form several cycles and this goes round one repeatedly. */
  size_t left = column->size;
  for (const piece *p = w.pieces; left > 0; p = &w.pieces[p->earlier]) {
    size_t length = SQ_MIN((size_t)(p->end - p->start), left);
    left -= length;
    memcpy(text + left, p->end - length, length);
  }
}
