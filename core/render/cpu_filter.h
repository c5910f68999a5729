/* The processor's trilinear filter, over the slots that frame.h lays out. */
#ifndef SQ_GATHER_H
#define SQ_GATHER_H

#include "kernel/sample.h"

/* Samples are read a batch at a time and then composited, so that their loads overlap. */
enum { BATCH = 8 };

SQ_INLINE real fraction(word place) {
  return to_real(place & 0xFFFF) * (1.0F / 65536);
}

SQ_INLINE reading read_at(form f, sq_brick brick, real x, real y, real z) {
  const uint8_t *voxels = brick.voxels;
  word px = to_word(x), py = to_word(y), pz = to_word(z), zero = px & 0;
  offsets at;
  set_offsets(&at, at_most(dot_halves(px, zero + (SQ_SLOT_X << 16)) +
                               dot_halves(py, zero + (SQ_SLOT_Y << 16)) +
                               dot_halves(pz, zero + (SQ_SLOT_Z << 16)),
                           SQ_LAST_CELL));
  word wz = spread_half(pz) ^ 0x3FFF, a = gather(voxels, &at, 1);
  word b = gather(voxels + SQ_SLOT_Y, &at, 1);
  real fy = fraction(py);
  reading r = {.cover = uniform(1)};
  if (f.wide) {
    word c = gather(voxels + SQ_SLOT_X, &at, 1), d = gather(voxels + SQ_SLOT_X + SQ_SLOT_Y, &at, 1);
    real fx = fraction(px);
#define ALONG_Z(pair) to_real(dot_halves(pair, wz))
#define TRILINEAR(of)                                                                              \
  (mix(mix(ALONG_Z(of(a)), ALONG_Z(of(b)), fy), mix(ALONG_Z(of(c)), ALONG_Z(of(d)), fy), fx) *     \
   (1.0F / 16383))
    r.sum = TRILINEAR() + 32768.0F;
    if (f.holes)
      r.cover += TRILINEAR(halves_lowest);
  } else {
    word wx = spread_byte(px) ^ 0x00FF00FF;
#define BILINEAR(four) to_real(dot_halves(dot_bytes(wx, four), wz))
    r.sum = mix(BILINEAR(a), BILINEAR(b), fy) * (1.0F / (255 * 16383)) + 128.0F;
    if (f.holes)
      r.cover +=
          mix(BILINEAR(bytes_lowest(a)), BILINEAR(bytes_lowest(b)), fy) * (1.0F / (255 * 16383));
  }
  return r;
}

#endif
