/* The CPU's trilinear filter, over the slots that cpu_slot.h lays out. */
#ifndef SQ_CPU_FILTER_H
#define SQ_CPU_FILTER_H

#include "kernel/sample.h"
#include "render/cpu_slot.h"

/* Samples are read a batch at a time and then composited, so that their loads overlap. */
enum { BATCH = 8 };

/* The two weights along x add up to X_ONE, and those along z to Z_ONE. */
enum { X_ONE = (1 << 8) - 1, Z_ONE = (1 << 14) - 1 };

SQ_INLINE real fraction(word place) {
  return v_to_real(place & 0xFFFF) * (1.0F / SQ_SUBVOXELS);
}

/* Filters in fixed point along x and z, where one instruction does several multiplies, and in
 * floats along y.
 *
 * A coordinate has its voxel in the high half and its fraction in the low half, so v_dot_halves
 * with a stride in the high half gives the offset in bytes. Along z the weights have 14 bits: the
 * fraction is put in both halves, and flipping the bits of the low one makes that Z_ONE minus the
 * fraction. Along x the weights of an 8-bit brick are made in the same way from 8 bits, and add up
 * to X_ONE.
 *
 * The slot's codes have their top bit flipped, so 128 or 32768 is added back at the end. A hole is
 * the lowest signed value, which v_bytes_lowest and v_halves_lowest turn into -1. Filtering that
 * gives minus the weight of the holes. */
SQ_INLINE filtered filter_brick(brick_format f, atlas_texture atlas, sq_brick brick, real x, real y,
                                real z) {
  (void)atlas;
  const uint8_t *voxels = brick.voxels;
  word px = v_to_word(x), py = v_to_word(y), pz = v_to_word(z), zero = px & 0;
  offsets at;
  v_set_offsets(&at, v_min_word(v_dot_halves(px, zero + (SQ_SLOT_X << 16)) +
                                    v_dot_halves(py, zero + (SQ_SLOT_Y << 16)) +
                                    v_dot_halves(pz, zero + (SQ_SLOT_Z << 16)),
                                SQ_LAST_CELL));
  word wz = v_spread_half(pz) ^ Z_ONE, a = v_gather(voxels, &at, 1);
  word b = v_gather(voxels + SQ_SLOT_Y, &at, 1);
  real fy = fraction(py);
  filtered r = {.cover = v_set(1)};
  if (f.wide) {
    word c = v_gather(voxels + SQ_SLOT_X, &at, 1),
         d = v_gather(voxels + SQ_SLOT_X + SQ_SLOT_Y, &at, 1);
    real fx = fraction(px);
#define ALONG_Z(pair) v_to_real(v_dot_halves(pair, wz))
#define TRILINEAR(of)                                                                              \
  v_mix(v_mix(ALONG_Z(of(a)), ALONG_Z(of(b)), fy), v_mix(ALONG_Z(of(c)), ALONG_Z(of(d)), fy), fx)
    r.sum = v_fma(TRILINEAR(), v_set(1.0F / Z_ONE), v_set(32768));
    if (f.holes)
      r.cover = v_fma(TRILINEAR(v_halves_lowest), v_set(1.0F / Z_ONE), r.cover);
  } else {
    word wx = v_spread_byte(px) ^ (X_ONE << 16 | X_ONE);
#define BILINEAR(four) v_to_real(v_dot_halves(v_dot_bytes(wx, four), wz))
    const real per_weight = v_set(1.0F / (X_ONE * Z_ONE));
    r.sum = v_fma(v_mix(BILINEAR(a), BILINEAR(b), fy), per_weight, v_set(128));
    if (f.holes)
      r.cover = v_fma(v_mix(BILINEAR(v_bytes_lowest(a)), BILINEAR(v_bytes_lowest(b)), fy),
                      per_weight, r.cover);
  }
  return r;
}

#endif
