/* A row is a radial of a tilt that is being made, with codes of 16 bits in the field's encoding. */
#ifndef SQ_ROW_H
#define SQ_ROW_H

#include "mosaic/tilt_set.h"
#include "polar/polar.h"

/* A radial counts its gates in 16 bits. */
enum { SQ_LONGEST_ROW = 1 << 16 };

typedef struct {
  uint16_t *codes;
  int stored, count; /* The gates from `stored` up to `count` are clear, and need not be set. */
} sq_row;

/* Reads a radial's gates into a row. If they are not laid out as the row is, each gate of the row
 * takes the nearest. `scratch` has room for the longest row. */
void sq_read_row(const sq_gates *gates, const squall_gate_layout *layout,
                 const sq_encoding *encoding, uint16_t *scratch, sq_row *out);

void sq_row_of_tilt(const sq_tilt *tilt, int bits, int radial, sq_row *out);

/* Gives the gates that a row does not store their codes, up to `length`. */
void sq_write_out(sq_row *row, int length);

/* Returns the code that is the fraction `t` of the way from `a` to `b`. Where one of them is
 * unknown, the other stands. Across a fold, the nearer stands. */
SQ_INLINE float sq_mix_codes(float a, float b, float t, sq_fading fading, float fold) {
  const float x = a > 0 ? a : b, y = b > 0 ? b : a;
  const float u = x < SQ_FIRST_ECHO ? SQ_MIN(y, fading.stand_in) : x;
  const float v = y < SQ_FIRST_ECHO ? SQ_MIN(x, fading.stand_in) : y;
  const float mixed = u + (v - u) * t, nearer = t < 0.5F ? x : y;
  const bool keep = (fabsf(v - u) > fold) | ((nearer < SQ_FIRST_ECHO) & (mixed < fading.floor));
  return keep ? nearer : mixed;
}

/* Mixes each gate of `b` into `a`. */
void sq_blend_rows(sq_row *a, sq_row *b, float t, sq_fading fading, float fold);

/* Appends rows to a tilt, which must have room for their radials. Its counts start at 0. */
typedef struct {
  sq_tilt *tilt;
  int bits;
  size_t used, capacity; /* These count the tilt's codes. */
} sq_tilt_writer;

/* Returns false if out of memory. */
bool sq_keep_row(sq_tilt_writer *writer, const sq_row *row);
/* Ends a tilt of at least one row. */
void sq_end_tilt(sq_tilt_writer *writer);
void sq_tilt_free(sq_tilt *tilt);

#endif
