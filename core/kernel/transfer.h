/* Reads a transfer function between two of its samples. */
#ifndef SQ_TRANSFER_H
#define SQ_TRANSFER_H

#include "kernel/voxel.h"

#include <math.h>

/* Mixes sample `index` with a `fraction` of the next, which need not exist if that is 0. */
SQ_INLINE void sq_mix_samples(SQ_GLOBAL const float *samples, size_t index, float fraction,
                              float rgba[4]) {
  SQ_GLOBAL const float *below = samples + 4 * index, *above = fraction > 0 ? below + 4 : below;
  for (int k = 0; k < 4; k++)
    rgba[k] = fminf(fmaxf(below[k] + (above[k] - below[k]) * fraction, 0.0F), 1.0F);
}

/* Radar data fades out between its lowest echo and clear air. */
SQ_INLINE float sq_echo_fraction(float code) {
  return SQ_CLAMP(code - SQ_CODE_CLEAR, 0.0F, 1.0F);
}

#endif
