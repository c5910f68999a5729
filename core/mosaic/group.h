/* The voxels of a column that are worked on together: eight on the processor, and one in each
 * thread of a device. A mask has all bits set where it is true. */
#ifndef SQ_GROUP_H
#define SQ_GROUP_H

#include "base/base.h"

#include <string.h>

#ifdef SQ_ON_DEVICE
enum { GROUP = 1 };
typedef float floats;
typedef int32_t masks;
typedef uint16_t shorts;

#define ALL(x) (x)
#define IS(comparison) (-(masks)(comparison))
#define WHERE(mask, x) ((mask) ? (x) : 0.0F)
#define CHOOSE(mask, a, b) ((mask) ? (a) : (b))
#define LAYERS_OF(group) (group)
#define TO_FLOATS(x) ((floats)(x))
#define TO_INTEGERS(x) ((masks)(x))
#define TO_SHORTS(x) ((shorts)(x))

#define FROM_BYTES(bytes) ((floats) * (bytes))

/* Sets eight codes to the bits of a byte. Neighbouring threads' columns are far apart, so the
 * stores are wide. */
SQ_INLINE void spread_bits(uint8_t bits, uint16_t *out) {
  const uint64_t shifts = 0x0000200040008001U, ones = 0x0001000100010001U;
  const uint64_t words[2] = {(bits & 15U) * shifts & ones, (bits >> 4) * shifts & ones};
  memcpy(__builtin_assume_aligned((void *)out, 16), words, sizeof words);
}
#else
enum { GROUP = 8 };
typedef float floats __attribute__((vector_size(4 * GROUP)));
typedef int32_t masks __attribute__((vector_size(4 * GROUP)));
typedef uint16_t shorts __attribute__((vector_size(2 * GROUP), aligned(2), may_alias));

#define ALL(x) ((floats){0} + (x))
#define IS(comparison) (comparison)
#define WHERE(mask, x) ((floats)((mask) & (masks)(x)))
#define CHOOSE(mask, a, b) ((floats)(((mask) & (masks)(a)) | (~(mask) & (masks)(b))))
#define LAYERS_OF(group) ((masks){0, 1, 2, 3, 4, 5, 6, 7} + GROUP * (group))
#define TO_FLOATS(x) __builtin_convertvector(x, floats)
#define TO_INTEGERS(x) __builtin_convertvector(x, masks)
#define TO_SHORTS(x) __builtin_convertvector(x, shorts)
#define FROM_BYTES(b) TO_FLOATS(((masks){b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7]}))

SQ_INLINE void spread_bits(uint8_t bits, uint16_t *out) {
  *(shorts *)out = (shorts)(((shorts){1, 2, 4, 8, 16, 32, 64, 128} & (uint16_t)bits) != 0) & 1;
}
#endif

#endif
