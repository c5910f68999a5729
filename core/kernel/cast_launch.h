/* What the ray caster on a device is given, and what it gives back. */
#ifndef SQ_CAST_LAUNCH_H
#define SQ_CAST_LAUNCH_H

#include "kernel/cast.h"

/* A node of the tree cut. */
typedef struct {
  sq_box box;
  sq_flag absent; /* Its brick is not in the pool, so the rays that need it must wait. */
  int32_t unused; /* This takes the place of padding, since leaves are compared as bytes. */
} sq_cast_leaf;

/* A pass sets these to 1 for a leaf. */
typedef struct {
  uint8_t reached; /* A ray went through it, or waits for it if it is absent. */
  uint8_t ahead;   /* It is absent, and lies close ahead of a ray that waits. */
} sq_leaf_flags;

/* Between passes, each of these quantities has a plane of floats, with one for each pixel. The t of
 * a finished ray is infinite. */
enum {
  SQ_SAVED_T,
  SQ_SAVED_RGB,
  SQ_SAVED_TRANSMITTANCE = SQ_SAVED_RGB + 3,
  SQ_SAVED_MAXIMUM,
  SQ_SAVED_BEGIN,
  SQ_SAVED_PLANES
};

/* These are the buffers of a launch. The samples of the transfer function follow the table, and the
 * depths follow the picture. */
enum {
  SQ_CAST_TABLE,
  SQ_CAST_NODES,
  SQ_CAST_LEAVES,
  SQ_CAST_FLAGS,
  SQ_CAST_PICTURE,
  SQ_CAST_SAVED
};

/* A launch has a group of threads for each screen tile of a band, and a thread for each ray. */
typedef struct {
  sq_cast_params params;
  sq_link root;
  int first_row;  /* The band starts at this row of pixels. */
  int look_ahead; /* A ray that waits flags this many more of the absent leaves on its way. */
  sq_flag resume; /* This is false in the first pass of a frame. */
} sq_cast_launch;

#endif
