/* A patch is the columns that are gridded together, one in each lane. This file has the operations
 * that only the gridder needs, for a patch of one column. Include kernel/lanes.h first, or else
 * a patch of mosaic/, such as patch_avx2.h, which replaces them.
 *
 * A lane's result never depends on its neighbours, so every width gives the same codes. */
#ifndef SQ_PATCH_H
#define SQ_PATCH_H

#include "kernel/macros.h"

#ifndef SQ_PATCH_LANES
enum { PATCH_X = 1, PATCH_Y = 1 };
#define LANE_X 0U
#define LANE_Y 0U

SQ_INLINE word v_keep_word(mask m, word x) {
  return m ? x : 0;
}

/* These three reduce over all the lanes. */
SQ_INLINE float v_reduce_min(real x) {
  return x;
}

SQ_INLINE float v_reduce_max(real x) {
  return x;
}

SQ_INLINE uint32_t v_reduce_or(word x) {
  return x;
}

/* Each lane takes the value of the lane that `lanes` names for it. */
SQ_INLINE word v_permute_word(word x, word lanes) {
  (void)lanes;
  return x;
}

SQ_INLINE real v_permute(real x, word lanes) {
  (void)lanes;
  return x;
}
#endif

SQ_INLINE word v_set_word(uint32_t x) {
  return LANE_X * 0U + x;
}

SQ_INLINE mask v_has_bit(word x, int bit) {
  return (mask)(x << (31 - bit)) < 0;
}

SQ_INLINE word v_gather_words(SQ_GLOBAL const void *table, word index) {
  offsets at;
  v_set_offsets(&at, index);
  return v_gather(table, &at, sizeof(uint32_t));
}

#endif
