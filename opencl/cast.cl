/* The ray caster's entry point in OpenCL, round the kernel of kernel/traverse.h. The program is
 * built once for each mode, which SQ_PROGRAM gives. */
#include "prelude.h"

#include "kernel/lanes.h"
#include "kernel/texel.h"

__constant sampler_t trilinear =
    CLK_NORMALIZED_COORDS_FALSE | CLK_ADDRESS_CLAMP_TO_EDGE | CLK_FILTER_LINEAR;

SQ_INLINE filtered filter_brick(brick_format f, atlas_texture atlas, sq_brick brick, real x, real y,
                                real z) {
  const texture_place at = place_in_texture(brick, x, y, z);
  const float4 texel = read_imagef(atlas, trilinear, (float4)(at.x, at.y, at.z, 0));
  return from_texel(brick, texel.x, texel.y);
}

/* Threads share nothing, so the driver's work-groups may be of any size. */
#define SQ_GROUP_SHARED
#define SQ_PARKED
#define SQ_GROUP_X ((int)(get_global_id(0) / SQ_SCREEN_TILE_RAYS))
#define SQ_GROUP_Y ((int)get_global_id(1))
#include "kernel/traverse.h"

SQ_SAME_SIZE(sq_cast_launch);
SQ_SAME_SIZE(sq_cast_leaf);

__kernel void run(__constant sq_cast_launch *launch, __global const uint32_t *table,
                  __global const sq_inner_node *inner_nodes, __global const sq_cast_leaf *leaves,
                  __global sq_leaf_flags *flags, __global uint32_t *picture, __global float *saved,
                  atlas_texture atlas) {
  const cast_buffers buffers = {table, inner_nodes, leaves, flags, picture, saved};
  cast_ray(launch, &buffers, atlas, (sq_mode)SQ_PROGRAM,
           (int)(get_global_id(0) % SQ_SCREEN_TILE_RAYS));
}
