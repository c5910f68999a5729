/* A patch of 4 by 2 columns, for AVX2. kernel/patch.h says what each operation does. */
#ifndef SQ_PATCH_AVX2_H
#define SQ_PATCH_AVX2_H

#include "base/lanes_x86.h"

#include <stddef.h>

#define SQ_PATCH_LANES
enum { PATCH_X = 4, PATCH_Y = 2 };
#define LANE_X ((word){0, 1, 2, 3, 0, 1, 2, 3})
#define LANE_Y ((word){0, 0, 0, 0, 1, 1, 1, 1})

SQ_INLINE word v_keep_word(mask m, word x) {
  return (word)m & x;
}

#define OVER_LANES(type, join, x)                                                                  \
  x = join(x, (type)_mm256_permute2f128_ps((real)x, (real)x, 1));                                  \
  x = join(x, (type)_mm256_permute_ps((real)x, 0x4E));                                             \
  return join(x, (type)_mm256_permute_ps((real)x, 0xB1))[0]
#define EITHER(a, b) ((a) | (b))

SQ_INLINE float v_reduce_min(real x) {
  OVER_LANES(real, v_min, x);
}

SQ_INLINE float v_reduce_max(real x) {
  OVER_LANES(real, v_max, x);
}

SQ_INLINE uint32_t v_reduce_or(word x) {
  OVER_LANES(word, EITHER, x);
}

SQ_INLINE word v_permute_word(word x, word lanes) {
  return (word)_mm256_permutevar8x32_epi32((native)x, (native)lanes);
}

SQ_INLINE real v_permute(real x, word lanes) {
  return (real)v_permute_word((word)x, lanes);
}

SQ_INLINE void store_eight(const word pairs[4], uint16_t *out, ptrdiff_t x_step, ptrdiff_t y_step) {
  const native a = _mm256_unpacklo_epi32((native)pairs[0], (native)pairs[1]),
               b = _mm256_unpackhi_epi32((native)pairs[0], (native)pairs[1]),
               c = _mm256_unpacklo_epi32((native)pairs[2], (native)pairs[3]),
               d = _mm256_unpackhi_epi32((native)pairs[2], (native)pairs[3]);
  const native columns[4] = {_mm256_unpacklo_epi64(a, c), _mm256_unpackhi_epi64(a, c),
                             _mm256_unpacklo_epi64(b, d), _mm256_unpackhi_epi64(b, d)};
  for (int x = 0; x < PATCH_X; x++, out += x_step)
    _mm256_storeu2_m128i((__m128i_u *)(out + y_step), (__m128i_u *)out, columns[x]);
}

#endif
