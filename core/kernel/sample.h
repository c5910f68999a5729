/* What a back end's brick filter gives to the kernel.
 *
 * The back end's own header defines BATCH and `filtered filter_brick(brick_format, atlas_texture,
 * sq_brick, real x, real y, real z)`, whose coordinates are in units of 1 / SQ_SUBVOXELS of a
 * voxel. */
#ifndef SQ_SAMPLE_H
#define SQ_SAMPLE_H

#include "kernel/cast.h"

/* How to read the bricks of a box. On the CPU the first two are constants where the kernel is
 * inlined. */
typedef struct {
  bool wide, holes, two_field;
  SQ_GLOBAL const uint32_t *table; /* This is the pre-integrated transfer function. */
} brick_format;

/* On a device, this texture holds the bricks. OpenCL lets it be nothing but an argument. */
#ifdef __OPENCL_VERSION__
#define atlas_texture __read_only image3d_t
#else
typedef uint64_t atlas_texture;
#endif

/* The result of a trilinear filter. Holes count as code 0 in `sum`, and `cover` is the fraction of
 * the weight that falls on the other voxels. */
typedef struct {
  real sum, cover;
} filtered;

SQ_INLINE real v_mix(real a, real b, real fraction) {
  return v_fma(b - a, fraction, a);
}

#endif
