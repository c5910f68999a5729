/* What a back end's filter gives the kernel. Its own header then defines
 * `filtered filter_brick(brick_format, sq_brick, real x, real y, real z)`, in voxels of 65536. */
#ifndef SQ_SAMPLE_H
#define SQ_SAMPLE_H

#include "kernel/cast.h"

/* The form of the bricks. On the processor it is constant where the kernel is inlined. */
typedef struct {
  bool wide, holes;
  uint64_t texture; /* that holds them, on a device */
  bool two_field;
} brick_format;

/* Holes count as code 0. `cover` is the fraction of the filter's weight that falls on other voxels.
 */
typedef struct {
  real sum, cover;
} filtered;

SQ_INLINE real v_mix(real a, real b, real fraction) {
  return a + (b - a) * fraction;
}

#endif
