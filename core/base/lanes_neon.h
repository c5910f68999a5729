/* The lane operations for NEON, which every 64-bit Arm has. kernel/lanes.h says what each does. */
#ifndef SQ_LANES_H
#define SQ_LANES_H

#include "base/base.h"

#include <arm_neon.h>
#include <math.h>
#include <string.h>

enum { LANES = 4 };
typedef float real __attribute__((vector_size(4 * LANES)));
typedef uint32_t word __attribute__((vector_size(4 * LANES)));
typedef int32_t mask __attribute__((vector_size(4 * LANES)));
typedef uint16_t halves __attribute__((vector_size(4 * LANES)));
typedef uint8_t bytes __attribute__((vector_size(4 * LANES)));

SQ_INLINE real v_set(float x) {
  return vdupq_n_f32(x);
}

SQ_INLINE real v_fma(real a, real b, real c) {
  return vfmaq_f32(c, a, b);
}

SQ_INLINE bool v_any(mask m) {
  return vget_lane_u64((uint64x1_t)vmovn_u32((word)m), 0) != 0;
}

SQ_INLINE real v_select(mask m, real a, real b) {
  return vbslq_f32((word)m, a, b);
}

SQ_INLINE real v_keep(mask m, real x) {
  return (real)(m & (mask)x);
}

/* NEON's own minimum and maximum treat a NaN otherwise. */
SQ_INLINE real v_min(real a, real b) {
  return v_select(a < b, a, b);
}

SQ_INLINE real v_max(real a, real b) {
  return v_select(a > b, a, b);
}

SQ_INLINE real v_abs(real x) {
  return vabsq_f32(x);
}

SQ_INLINE real v_sqrt(real x) {
  return vsqrtq_f32(x);
}

SQ_INLINE real v_floor(real x) {
  return vrndmq_f32(x);
}

SQ_INLINE word v_to_word(real x) {
  return (word)vcvtq_s32_f32(x);
}

SQ_INLINE real v_to_real(word x) {
  return vcvtq_f32_s32((mask)x);
}

SQ_INLINE real v_as_real(word bits) {
  return (real)bits;
}

SQ_INLINE word v_min_word(word x, uint32_t limit) {
  return vminq_u32(x, vdupq_n_u32(limit));
}

SQ_INLINE word v_dot_halves(word a, word b) {
  const int16x8_t x = (int16x8_t)a, y = (int16x8_t)b;
  return (word)vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)), vmull_high_s16(x, y));
}

SQ_INLINE word v_dot_bytes(word u, word s) {
  const halves low = (halves)((int16x8_t)((halves)s << 8) >> 8), high = (halves)((int16x8_t)s >> 8);
  return (word)(((halves)u & 255) * low + ((halves)u >> 8) * high);
}

/* Each lane takes the bytes of its own that `pattern` names. */
SQ_INLINE bytes shuffle_lanes(word x, uint32_t pattern) {
  return vqtbl1q_u8((bytes)x, (bytes)((word){0, 0x04040404, 0x08080808, 0x0C0C0C0C} + pattern));
}

SQ_INLINE word v_spread_byte(word x) {
  return (word)shuffle_lanes(x, 0x01010101);
}

SQ_INLINE word v_spread_half(word x) {
  return (word)((halves)shuffle_lanes(x, 0x01000100) >> 2);
}

SQ_INLINE word v_bytes_lowest(word x) {
  return (word)((bytes)x == 0x80);
}

SQ_INLINE word v_halves_lowest(word x) {
  return (word)((halves)x == 0x8000);
}

/* NEON has no gather. The offsets are taken out of their vector once, for several loads. */
typedef struct {
  size_t lanes[LANES];
} offsets;

SQ_INLINE void v_set_offsets(offsets *at, word value) {
  *at = (offsets){{value[0], value[1], value[2], value[3]}};
}

SQ_INLINE word v_gather(const void *base, const offsets *at, size_t scale) {
  uint32_t loaded[LANES];
  SQ_UNROLLED
  for (int i = 0; i < LANES; i++)
    memcpy(&loaded[i], (const char *)base + scale * at->lanes[i], sizeof *loaded);
  return (word){loaded[0], loaded[1], loaded[2], loaded[3]};
}

#endif
