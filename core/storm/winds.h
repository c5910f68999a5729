/* The wind at each height, fitted to the velocities that have been unfolded so far: a
 * velocity-azimuth display (Browning and Wexler, J. Appl. Meteor. 7, 1968). */
#ifndef SQ_WINDS_H
#define SQ_WINDS_H

#include <stdbool.h>

enum { SQ_WIND_LAYERS = 48, SQ_WIND_LAYER_M = 500 };

/* The sums of a least-squares fit of v = c + east s + north k, where s and k are the beam's
 * direction. Starts zeroed. */
typedef struct {
  double n, s, k, ss, sk, kk, v, vs, vk;
} sq_wind_fit;

/* Adds `count` gates in one direction, whose velocities come to `sum`. */
static inline void sq_wind_fit_add(sq_wind_fit *f, double s, double k, double count, double sum) {
  *f = (sq_wind_fit){
      f->n + count,          f->s + count * s,      f->k + count * k, f->ss + count * s * s,
      f->sk + count * s * k, f->kk + count * k * k, f->v + sum,       f->vs + sum * s,
      f->vk + sum * k};
}

/* The constant c of the fit, which is near 0 for true velocities, and how many gates' worth of
 * weight it has. Returns false unless the gates fill about half of an annulus or more. */
bool sq_wind_fit_offset(const sq_wind_fit *fit, double *offset, double *weight);

/* Sets the wind of each layer, towards the east and the north. Returns false if there are no gates.
 */
bool sq_fit_winds(const sq_wind_fit layers[SQ_WIND_LAYERS], float winds[SQ_WIND_LAYERS][2]);

#endif
