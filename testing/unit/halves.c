/* The 16-lane kernel, with each AVX-512 instruction done as two of AVX2. It shows that the kernel
 * is right at that width on a processor that cannot run the real one. */
#define SQ_EMULATED_LANES
#include "base/cpu.h"

#include <immintrin.h>
#include <stdlib.h>
#include <string.h>

typedef union {
  __m512i whole;
  __m512 floats;
  __m256i half[2];
} pair;

#define HALF(x, k) ((pair){.whole = (__m512i)(x)}.half[k])
#define JOIN(low, high) ((pair){.half = {(__m256i)(low), (__m256i)(high)}})
#define ONE(name, type, a) JOIN(_mm256_##name((type)HALF(a, 0)), _mm256_##name((type)HALF(a, 1)))
#define TWO(name, type, a, b)                                                                      \
  JOIN(_mm256_##name((type)HALF(a, 0), (type)HALF(b, 0)),                                          \
       _mm256_##name((type)HALF(a, 1), (type)HALF(b, 1)))
#define FUSED(a, b, c, k)                                                                          \
  _mm256_fmadd_ps((__m256)HALF(a, k), (__m256)HALF(b, k), (__m256)HALF(c, k))
#define BOTH(name, a) JOIN(_mm256_##name(a), _mm256_##name(a))

/* NOLINTBEGIN(bugprone-reserved-identifier): standing in for these names is the point. */
#undef _mm512_extracti64x4_epi64
#undef _mm512_inserti64x4
#undef _mm512_floor_ps
#undef _mm512_test_epi32_mask
#define _mm512_set1_ps(a) BOTH(set1_ps, a).floats
#define _mm512_set1_epi32(a) BOTH(set1_epi32, a).whole
#define _mm512_broadcast_i32x4(a) BOTH(broadcastsi128_si256, a).whole
#define _mm512_sqrt_ps(a) ONE(sqrt_ps, __m256, a).floats
#define _mm512_floor_ps(a) ONE(floor_ps, __m256, a).floats
#define _mm512_cvttps_epi32(a) ONE(cvttps_epi32, __m256, a).whole
#define _mm512_cvtepi32_ps(a) ONE(cvtepi32_ps, __m256i, a).floats
#define _mm512_min_ps(a, b) TWO(min_ps, __m256, a, b).floats
#define _mm512_max_ps(a, b) TWO(max_ps, __m256, a, b).floats
#define _mm512_fmadd_ps(a, b, c) JOIN(FUSED(a, b, c, 0), FUSED(a, b, c, 1)).floats
#define _mm512_min_epu32(a, b) TWO(min_epu32, __m256i, a, b).whole
#define _mm512_madd_epi16(a, b) TWO(madd_epi16, __m256i, a, b).whole
#define _mm512_maddubs_epi16(a, b) TWO(maddubs_epi16, __m256i, a, b).whole
#define _mm512_shuffle_epi8(a, b) TWO(shuffle_epi8, __m256i, a, b).whole
#define _mm512_test_epi32_mask(a, b)                                                               \
  !(_mm256_testz_si256(HALF(a, 0), HALF(b, 0)) && _mm256_testz_si256(HALF(a, 1), HALF(b, 1)))
#define _mm512_castsi512_si256(a) HALF(a, 0)
#define _mm512_extracti64x4_epi64(a, k) HALF(a, k)
#define _mm512_castsi256_si512(a) JOIN(a, _mm256_setzero_si256()).whole
#define _mm512_inserti64x4(a, b, k) JOIN(HALF(a, 0), b).whole

#include "render/kernel_avx512.c" /* NOLINT(bugprone-suspicious-include) */

sq_isa __real_sq_choose_isa(void);
sq_isa __wrap_sq_choose_isa(void);

sq_isa __wrap_sq_choose_isa(void) {
  const char *cap = getenv("SQUALL_ISA");
  sq_isa real_one = __real_sq_choose_isa();
  return real_one == SQ_AVX2 && !(cap && strcmp(cap, "avx2") == 0) ? SQ_AVX512 : real_one;
}
/* NOLINTEND(bugprone-reserved-identifier) */
