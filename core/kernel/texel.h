/* The layout of a brick in a device's texture, and the two steps round the hardware's filter.
 *
 * A texel has 16-bit channels. The first is the code times the brick's gain, and the second is all
 * ones unless the voxel is a hole. So one filtered fetch gives the `sum` and the `cover` of
 * sample.h. A card may round its result to a whole texel value. The gain, which makes the codes
 * fill the channel, keeps that error far under a code, as gradients need. */
#ifndef SQ_TEXEL_H
#define SQ_TEXEL_H

#include "kernel/sample.h"

/* Other threads hide a fetch's latency, and a batch would only take registers. */
enum { BATCH = 1 };

/* The hardware keeps 8 bits of the fraction. Rounding to those before the corner is added makes
 * the sum exact, so a picture does not depend on where its bricks lie. */
SQ_INLINE float coordinate(float place, uint16_t corner) {
  return rintf(place * (1.0F / 256)) * (1.0F / 256) + ((float)corner + 0.5F);
}

typedef struct {
  float x, y, z;
} texture_place;

/* A brick's z runs fastest, as a texture's x does. */
SQ_INLINE texture_place place_in_texture(sq_brick brick, real x, real y, real z) {
  const texture_place at = {coordinate(z, brick.in_atlas.corner[0]),
                            coordinate(x, brick.in_atlas.corner[1]),
                            coordinate(y, brick.in_atlas.corner[2])};
  return at;
}

SQ_INLINE filtered from_texel(sq_brick brick, float first, float second) {
  const filtered r = {first * (65535.0F / (float)brick.in_atlas.gain), second};
  return r;
}

#endif
