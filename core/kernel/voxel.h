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

/* A tree has at most this many levels. */
enum { SQ_MAX_LEVELS = 50 };

#endif
