/* The device's trilinear filter: one fetch from the texture that holds the bricks. */
#ifndef SQ_FILTER_H
#define SQ_FILTER_H

#include "kernel/sample.h"

/* Other warps hide a fetch's latency, and a batch would only take registers. */
enum { BATCH = 1 };

/* The hardware keeps 8 bits of the fraction. Rounding to those before the corner is added makes
 * the sum exact, so a picture does not depend on where its bricks lie. */
SQ_INLINE float coordinate(float place, uint16_t corner) {
  return rintf(place * (1.0F / 256)) * (1.0F / 256) + ((float)corner + 0.5F);
}

/* A brick's z runs fastest, as a texture's x does. */
SQ_INLINE filtered filter_brick(brick_format f, sq_brick brick, real x, real y, real z) {
  float2 texel;
  tex3D(&texel, f.texture, coordinate(z, brick.corner[0]), coordinate(x, brick.corner[1]),
        coordinate(y, brick.corner[2]));
  filtered r = {texel.x * (f.wide ? 65535.0F : 255.0F), texel.y};
  return r;
}

#endif
