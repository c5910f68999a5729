/* The layout of a brick, and the meaning of a voxel's code. */
#ifndef SQ_VOXEL_H
#define SQ_VOXEL_H

#include "kernel/macros.h"

/* A brick is 32 voxels along each side: a core of 30, and an apron of one voxel all round that
 * repeats its neighbours, so that a trilinear filter never needs a second brick. z runs fastest,
 * then x, then y, since radar data is gridded in columns. */
enum { SQ_BRICK = 32, SQ_CORE = SQ_BRICK - 2, SQ_BRICK_VOXELS = SQ_BRICK * SQ_BRICK * SQ_BRICK };
#define SQ_VOXEL(x, y, z) (SQ_BRICK * (SQ_BRICK * (y) + (x)) + (z))

/* The two lowest codes are states: the radar could not see, or it saw clear air. */
enum { SQ_CODE_UNKNOWN = 0, SQ_CODE_CLEAR = 1, SQ_FIRST_ECHO = 2 };

/* A voxel's value is offset + scale * code. */
typedef struct {
  int bits;        /* A code has 8 or 16 bits. */
  int first_value; /* This is SQ_FIRST_ECHO, or 0 for an image in which every voxel has a value. */
  /* Filters take in the codes from this one up, and a lower code is a hole. Reflectivity blends
   * with clear air, so that an echo fades out at its edge. The other fields do not. */
  int first_blended;
  double scale, offset;
} sq_encoding;

#endif
