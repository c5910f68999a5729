/* CUDA's trilinear filter: one fetch from the texture that holds the bricks. */
#ifndef SQ_FILTER_H
#define SQ_FILTER_H

#include "kernel/texel.h"

SQ_INLINE filtered filter_brick(brick_format f, atlas_texture atlas, sq_brick brick, real x, real y,
                                real z) {
  (void)f;
  const texture_place at = place_in_texture(brick, x, y, z);
  float2 texel;
  tex3D(&texel, atlas, at.x, at.y, at.z);
  return from_texel(brick, texel.x, texel.y);
}

#endif
