/* The lane operations of the ray caster and the gridder, in plain C with one lane.
 *
 * A kernel is written over the types real, word and mask, which hold one value for each of LANES
 * rays or columns. C's operators work on them, and the v_ functions do the rest. This file serves a
 * device and any CPU, and defines what the versions for vector instructions must do. */
#ifndef SQ_LANES_H
#define SQ_LANES_H

#include "kernel/macros.h"

#include <math.h>

enum { LANES = 1 };
typedef float real;
typedef uint32_t word;
typedef int mask; /* A comparison gives one of these. */

SQ_INLINE real v_set(float x) {
  return x;
}

/* Returns a b + c, rounded once on every CPU, so that all draw the same pixels. The compiler fuses
 * nothing by itself there, since its choices differ from one processor to the next. */
SQ_INLINE real v_fma(real a, real b, real c) {
#if defined(SQ_ON_DEVICE)
  return a * b + c;
#elif defined(FP_FAST_FMAF)
  return fmaf(a, b, c);
#else
  /* The product is exact in a double, and fmaf would be a call of the library. */
  return (float)((double)a * b + c);
#endif
}

SQ_INLINE bool v_any(mask m) {
  return m;
}

SQ_INLINE real v_select(mask m, real a, real b) {
  return m ? a : b;
}

/* Returns x where the mask is true, and otherwise 0, even if x is NaN. */
SQ_INLINE real v_keep(mask m, real x) {
  return m ? x : 0;
}

/* v_min and v_max return `b` if either argument is NaN. */
SQ_INLINE real v_min(real a, real b) {
  return a < b ? a : b;
}

SQ_INLINE real v_max(real a, real b) {
  return a > b ? a : b;
}

SQ_INLINE real v_abs(real x) {
  return v_max(x, -x);
}

SQ_INLINE real v_sqrt(real x) {
  return sqrtf(x);
}

SQ_INLINE real v_floor(real x) {
  return floorf(x);
}

/* Truncates towards zero. Outside the range of int32_t, any result will do. */
SQ_INLINE word v_to_word(real x) {
  return (word)(int32_t)v_min(v_max(x, -2e9F), 2e9F);
}

/* Takes the word for a signed number. */
SQ_INLINE real v_to_real(word x) {
  return (real)(int32_t)x;
}

SQ_INLINE real v_as_real(word bits) {
  const union {
    word bits;
    real number;
  } both = {bits};
  return both.number;
}

SQ_INLINE word v_min_word(word x, uint32_t limit) {
  return x < limit ? x : limit;
}

/* Multiplies the signed 16-bit halves of `a` and `b`, and adds the two products. */
SQ_INLINE word v_dot_halves(word a, word b) {
  return (word)((int16_t)a * (int16_t)b) + (word)((int16_t)(a >> 16) * (int16_t)(b >> 16));
}

/* Multiplies the unsigned bytes of `u` with the signed bytes of `s`, and adds the two products in
 * each half. The callers' weights keep the sums from overflowing. */
SQ_INLINE word v_dot_bytes(word u, word s) {
  int low = (uint8_t)u * (int8_t)s + (uint8_t)(u >> 8) * (int8_t)(s >> 8);
  int high = (uint8_t)(u >> 16) * (int8_t)(s >> 16) + (uint8_t)(u >> 24) * (int8_t)(s >> 24);
  return (word)(uint16_t)low | (word)(uint16_t)high << 16;
}

/* Repeats the second lowest byte four times. */
SQ_INLINE word v_spread_byte(word x) {
  return (x >> 8 & 255) * 0x01010101U;
}

/* Repeats the top 14 bits of the low half in both halves. */
SQ_INLINE word v_spread_half(word x) {
  return ((x & 0xFFFF) >> 2) * 0x10001U;
}

/* These two set all the bits of each byte, or each half, that holds its lowest signed value, and
 * clear the rest. */
SQ_INLINE word v_bytes_lowest(word x) {
  word result = 0;
  for (int shift = 0; shift < 32; shift += 8)
    result |= (x >> shift & 255) == 0x80 ? 255U << shift : 0;
  return result;
}

SQ_INLINE word v_halves_lowest(word x) {
  return ((x & 0xFFFF) == 0x8000 ? 0xFFFFU : 0) | (x >> 16 == 0x8000 ? 0xFFFF0000U : 0);
}

/* Offsets in the form that v_gather wants. */
typedef word offsets;

SQ_INLINE void v_set_offsets(offsets *at, word value) {
  *at = value;
}

/* Loads the 32 bits at `base + scale * at`. */
SQ_INLINE word v_gather(SQ_GLOBAL const void *base, const offsets *at, size_t scale) {
  if (scale == sizeof(word)) /* A device must be told that this is aligned. */
    return ((SQ_GLOBAL const word *)base)[*at];
  SQ_GLOBAL const uint8_t *b = (SQ_GLOBAL const uint8_t *)base + scale * *at;
  return (word)b[0] | (word)b[1] << 8 | (word)b[2] << 16 | (word)b[3] << 24;
}

#endif
