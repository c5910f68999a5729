/* Solves the normal equations of the fits. */
#include "storm/winds.h"

#include <math.h>

enum { LEAST_ANNULUS_GATES = 300, HALF_TRUSTED_GATES = 2000 };

/* By Cramer's rule. The weight is the inverse of the constant's variance, which is n for a full
 * annulus and a fifth of that for half an annulus. */
bool sq_wind_fit_offset(const sq_wind_fit *f, double *offset, double *weight) {
  const double minors[3] = {f->ss * f->kk - f->sk * f->sk, f->sk * f->k - f->s * f->kk,
                            f->s * f->sk - f->ss * f->k};
  const double whole = f->n * minors[0] + f->s * minors[1] + f->k * minors[2];
  if (f->n < LEAST_ANNULUS_GATES || !(minors[0] > 1e-3 * f->n * f->n) ||
      whole < 0.1 * f->n * minors[0])
    return false;
  *offset = (f->v * minors[0] + f->vs * minors[1] + f->vk * minors[2]) / whole;
  *weight = whole / minors[0];
  return true;
}

/* Layers lend to their neighbours by the fourth power of their distance, and a component that no
 * beam has seen tends to zero. A wind that is lent downwards weakens as the root of the height. */
bool sq_fit_winds(const sq_wind_fit layers[SQ_WIND_LAYERS], float winds[SQ_WIND_LAYERS][2]) {
  bool any = false;
  for (int layer = 0; layer < SQ_WIND_LAYERS; layer++) {
    sq_wind_fit f = {0};
    for (int other = 0; other < SQ_WIND_LAYERS; other++) {
      const sq_wind_fit *o = &layers[other];
      const double square = (other - layer) * (other - layer);
      const double weight = 1 / ((o->n + HALF_TRUSTED_GATES) * (1 + square * square));
      const double fraction = other > layer ? sqrt((layer + 1.0) / (other + 1)) : 1;
      f = (sq_wind_fit){.n = f.n + weight * o->n,
                        .ss = f.ss + weight * o->ss,
                        .sk = f.sk + weight * o->sk,
                        .kk = f.kk + weight * o->kk,
                        .vs = f.vs + fraction * weight * o->vs,
                        .vk = f.vk + fraction * weight * o->vk};
    }
    const double ss = f.ss + 0.02 * f.n, kk = f.kk + 0.02 * f.n, both = ss * kk - f.sk * f.sk;
    winds[layer][0] = both > 0 ? (float)((f.vs * kk - f.vk * f.sk) / both) : 0;
    winds[layer][1] = both > 0 ? (float)((f.vk * ss - f.vs * f.sk) / both) : 0;
    any |= both > 0;
  }
  return any;
}
