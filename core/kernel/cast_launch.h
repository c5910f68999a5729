/* The argument of the ray caster on a device. Every pointer leads to the device's own memory. */
#ifndef SQ_CAST_LAUNCH_H
#define SQ_CAST_LAUNCH_H

#include "kernel/cast.h"
#include "kernel/transfer.h"

/* A node of the tree cut. */
typedef struct {
  sq_box box;
  bool absent; /* Its brick is not in the pool, so the rays that need it must wait. */
} sq_cast_leaf;

/* A pass flags each leaf with one of these. */
enum { SQ_UNREACHED, SQ_USED, SQ_MISSING };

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

/* A launch has a group of threads for each screen tile, and a thread for each ray. */
typedef struct {
  sq_cast_params params;
  squall_transfer transfer; /* Only maximum intensity needs this and the encoding. */
  sq_encoding encoding;
  uint64_t texture;
  sq_link root;
  const sq_inner_node *inner_nodes;
  const sq_cast_leaf *leaves;
  uint8_t *flags;
  float *saved;
  bool resume; /* This is false in the first pass of a frame. */
} sq_cast_launch;

#endif
