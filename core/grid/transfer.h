/* Evaluates a transfer function at a code exactly, with no table in between. */
#ifndef SQ_GRID_TRANSFER_H
#define SQ_GRID_TRANSFER_H

#include "grid/grid.h"
#include "kernel/transfer.h"
#include "squall/render.h"

SQ_INLINE void sq_transfer_at(const squall_transfer *transfer, const sq_encoding *encoding,
                              double code, float rgba[4]) {
  const squall_transfer *t = transfer;
  double value = encoding->offset + encoding->scale * code;
  double at = t->max > t->min ? (value - t->min) / (t->max - t->min) * (t->count - 1) : 0;
  at = fmin(fmax(at, 0.0), t->count - 1.0);
  sq_mix_samples(t->rgba, (size_t)at, (float)(at - floor(at)), rgba);
  if (encoding->first_value > 0)
    rgba[3] *= sq_echo_fraction((float)code);
}

/* Returns the extinction that gives an opacity over the unit distance. */
SQ_INLINE float sq_extinction(float opacity) {
  return opacity < 1 ? -log1pf(-opacity) : 500;
}

#endif
