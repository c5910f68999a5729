/* Evaluates a transfer function at a code exactly, with no table in between. Radar data fades out
 * between its lowest echo and clear air. */
#ifndef SQ_TRANSFER_H
#define SQ_TRANSFER_H

#include "kernel/voxel.h"
#include "squall/render.h"

#include <math.h>

SQ_INLINE void sq_transfer_at(const squall_transfer *transfer, const sq_encoding *encoding,
                              double code, float rgba[4]) {
  const squall_transfer *t = transfer;
  double value = encoding->offset + encoding->scale * code;
  double at = t->max > t->min ? (value - t->min) / (t->max - t->min) * (t->count - 1) : 0;
  at = fmin(fmax(at, 0.0), t->count - 1.0);
  const float *below = t->rgba + 4 * (size_t)at, *above = t->rgba + 4 * (size_t)ceil(at);
  for (int k = 0; k < 4; k++)
    rgba[k] = fminf(fmaxf(below[k] + (above[k] - below[k]) * (float)(at - floor(at)), 0), 1);
  if (encoding->first_value > 0)
    rgba[3] *= (float)SQ_CLAMP(code - SQ_CODE_CLEAR, 0, 1);
}

/* Returns the extinction that gives an opacity over the unit distance. */
SQ_INLINE float sq_extinction(float opacity) {
  return opacity < 1 ? -log1pf(-opacity) : 500;
}

#endif
