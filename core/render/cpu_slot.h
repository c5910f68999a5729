/* The layout of a brick in the CPU back end's pool, which slot.c writes and cpu_filter.h reads. */
#ifndef SQ_CPU_SLOT_H
#define SQ_CPU_SLOT_H

#include "kernel/voxel.h"

/* Each voxel takes two bytes. In a 16-bit brick they are its code. In an 8-bit brick they are its
 * own code and that of the next voxel along x. Either way a load of 32 bits also brings the next
 * voxel along z, so trilinear filtering takes four loads for 16 bits and two for 8. The top bit of
 * each code is flipped, since the multiplies are signed.
 *
 * These are the strides in bytes. A row along y is padded by one column, or else all rows would
 * fall into the same sets of the cache. */
enum {
  SQ_SLOT_Z = 2,
  SQ_SLOT_X = SQ_BRICK * SQ_SLOT_Z,
  SQ_SLOT_Y = (SQ_BRICK + 1) * SQ_SLOT_X,
  SQ_SLOT_BYTES = SQ_BRICK * SQ_SLOT_Y,
  SQ_LAST_CELL =
      (SQ_BRICK - 2) * (SQ_SLOT_X + SQ_SLOT_Y + SQ_SLOT_Z) /* Offsets are clamped to this. */
};

#endif
