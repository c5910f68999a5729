/* A patch of 2 by 2 columns, for NEON. kernel/patch.h says what each operation does. */
#ifndef SQ_PATCH_NEON_H
#define SQ_PATCH_NEON_H

#include "base/lanes_neon.h"

#include <stddef.h>

#define SQ_PATCH_LANES
enum { PATCH_X = 2, PATCH_Y = 2 };
#define LANE_X ((word){0, 1, 0, 1})
#define LANE_Y ((word){0, 0, 1, 1})

SQ_INLINE word v_keep_word(mask m, word x) {
  return (word)m & x;
}

SQ_INLINE float v_reduce_min(real x) {
  return vminnmvq_f32(x);
}

SQ_INLINE float v_reduce_max(real x) {
  return vmaxnmvq_f32(x);
}

SQ_INLINE uint32_t v_reduce_or(word x) {
  const uint64_t two = vget_lane_u64((uint64x1_t)(vget_low_u32(x) | vget_high_u32(x)), 0);
  return (uint32_t)(two | two >> 32);
}

SQ_INLINE word v_permute_word(word x, word lanes) {
  return (word)vqtbl1q_u8((bytes)x, (bytes)(lanes * 0x04040404 + 0x03020100));
}

SQ_INLINE real v_permute(real x, word lanes) {
  return (real)v_permute_word((word)x, lanes);
}

SQ_INLINE void store_eight(const word pairs[4], uint16_t *out, ptrdiff_t x_step, ptrdiff_t y_step) {
  const word a = vzip1q_u32(pairs[0], pairs[2]), b = vzip2q_u32(pairs[0], pairs[2]),
             c = vzip1q_u32(pairs[1], pairs[3]), d = vzip2q_u32(pairs[1], pairs[3]);
  vst1q_u16(out, (halves)vzip1q_u32(a, c));
  vst1q_u16(out + x_step, (halves)vzip2q_u32(a, c));
  vst1q_u16(out + y_step, (halves)vzip1q_u32(b, d));
  vst1q_u16(out + y_step + x_step, (halves)vzip2q_u32(b, d));
}

#endif
