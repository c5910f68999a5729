/* The lane operations for AVX2 or AVX-512. The including file sets SQ_LANES to 8 or 16.
 * kernel/lanes.h says what each operation does. */
#ifndef SQ_LANES_H
#define SQ_LANES_H

#include "base/base.h"

#include <immintrin.h>
#include <math.h>
#include <string.h>

#if SQ_LANES == 16
enum { LANES = 16 };
typedef __m512i native;
#define X86(name) _mm512_##name
#define REPEAT _mm512_broadcast_i32x4
#else
enum { LANES = 8 };
typedef __m256i native;
#define X86(name) _mm256_##name
#define REPEAT _mm256_broadcastsi128_si256
#endif

typedef float real __attribute__((vector_size(4 * LANES)));
typedef uint32_t word __attribute__((vector_size(4 * LANES)));
typedef int32_t mask __attribute__((vector_size(4 * LANES)));
typedef uint16_t halves __attribute__((vector_size(4 * LANES)));
typedef uint8_t bytes __attribute__((vector_size(4 * LANES)));

#define UNARY(result, name, argument, expression)                                                  \
  SQ_INLINE result name(argument a) {                                                              \
    return (result)(expression);                                                                   \
  }
#define BINARY(type, name, operand, instruction)                                                   \
  SQ_INLINE type name(type a, type b) {                                                            \
    return (type)X86(instruction)((operand)a, (operand)b);                                         \
  }
#define SHUFFLE(a, pattern)                                                                        \
  X86(shuffle_epi8)                                                                                \
  ((native)(a), REPEAT(_mm_add_epi32(_mm_set1_epi32(pattern),                                      \
                                     _mm_setr_epi32(0, 0x04040404, 0x08080808, 0x0C0C0C0C))))

UNARY(real, v_set, float, X86(set1_ps)(a))
UNARY(real, v_sqrt, real, X86(sqrt_ps)(a))
UNARY(real, v_floor, real, X86(floor_ps)(a))
UNARY(word, v_to_word, real, X86(cvttps_epi32)(a))
UNARY(real, v_to_real, word, X86(cvtepi32_ps)((native)a))
UNARY(real, v_as_real, word, a)
UNARY(word, v_spread_byte, word, SHUFFLE(a, 0x01010101))
UNARY(word, v_spread_half, word, (halves)SHUFFLE(a, 0x01000100) >> 2)
UNARY(word, v_bytes_lowest, word, (bytes)a == 0x80)
UNARY(word, v_halves_lowest, word, (halves)a == 0x8000)
BINARY(real, v_min, real, min_ps)
BINARY(real, v_max, real, max_ps)
UNARY(real, v_abs, real, v_max(a, -a))
BINARY(word, v_dot_halves, native, madd_epi16)
BINARY(word, v_dot_bytes, native, maddubs_epi16)

SQ_INLINE real v_fma(real a, real b, real c) {
  return X86(fmadd_ps)(a, b, c);
}

SQ_INLINE word v_min_word(word x, uint32_t limit) {
  return (word)X86(min_epu32)((native)x, X86(set1_epi32)((int)limit));
}

SQ_INLINE real v_select(mask m, real a, real b) {
  return (real)((m & (mask)a) | (~m & (mask)b));
}

SQ_INLINE real v_keep(mask m, real x) {
  return (real)(m & (mask)x);
}

/* Many processors run the gather instruction slowly, by design or since the microcode against
 * Downfall, so these are plain loads. Offsets go through memory in pieces of 32 bytes, the widest
 * store that all of them forward to narrow loads. */
typedef struct {
  _Alignas(4 * LANES) uint32_t lanes[LANES];
} offsets;

SQ_INLINE __m256i gather_eight(const char *base, const uint32_t *at, size_t scale) {
#define LOAD(k) _mm256_broadcastd_epi32(_mm_loadu_si32(base + scale * at[k]))
#define PAIR(k) _mm256_blend_epi32(LOAD(k), LOAD((k) + 1), 0xAA)
#define FOUR(k) _mm256_blend_epi32(PAIR(k), PAIR((k) + 2), 0xCC)
  return _mm256_blend_epi32(FOUR(0), FOUR(4), 0xF0);
}

#if SQ_LANES == 16
UNARY(bool, v_any, mask, _mm512_test_epi32_mask((native)a, (native)a))

SQ_INLINE void v_set_offsets(offsets *at, word value) {
  _mm256_store_si256((__m256i *)at->lanes, _mm512_castsi512_si256((native)value));
  _mm256_store_si256((__m256i *)at->lanes + 1, _mm512_extracti64x4_epi64((native)value, 1));
  __asm__("" : "+m"(*at));
}

SQ_INLINE word v_gather(const void *base, const offsets *at, size_t scale) {
  return (word)_mm512_inserti64x4(_mm512_castsi256_si512(gather_eight(base, at->lanes, scale)),
                                  gather_eight(base, at->lanes + 8, scale), 1);
}
#else
UNARY(bool, v_any, mask, _mm256_movemask_ps((real)a))

SQ_INLINE void v_set_offsets(offsets *at, word value) {
  _mm256_store_si256((__m256i *)at->lanes, (native)value);
  __asm__("" : "+m"(*at)); /* Without this the compiler extracts each lane, which is slower. */
}

SQ_INLINE word v_gather(const void *base, const offsets *at, size_t scale) {
  return (word)gather_eight(base, at->lanes, scale);
}
#endif

#endif
