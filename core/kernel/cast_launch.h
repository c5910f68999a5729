/* What the device's ray GPU back end is given. Every pointer is to its own memory. */
#ifndef SQ_CAST_LAUNCH_H
#define SQ_CAST_LAUNCH_H

#include "kernel/cast.h"
#include "kernel/transfer.h"

/* A cut node of the cut. */
typedef struct {
  sq_box box;
  bool absent; /* its brick is not in the pool, so rays that need it must wait */
} sq_cast_leaf;

/* What a pass reports of each leaf. */
enum { SQ_UNREACHED, SQ_USED, SQ_MISSING };

/* Between passes, each of these has a plane of floats. `t` is infinite for a finished ray. */
enum {
  SQ_SAVED_T,
  SQ_SAVED_RGB,
  SQ_SAVED_TRANSMITTANCE = SQ_SAVED_RGB + 3,
  SQ_SAVED_MAXIMUM,
  SQ_SAVED_BEGIN,
  SQ_SAVED_PLANES
};

/* A packet for each screen tile, with a thread for each ray. */
typedef struct {
  sq_cast_params params;
  squall_transfer transfer; /* for maximum intensity, like the next */
  sq_encoding encoding;
  uint64_t texture;
  sq_link root;
  const sq_inner_node *inner_nodes;
  const sq_cast_leaf *leaves;
  uint8_t *flags;
  float *saved;
  bool resume; /* false in a frame's first pass */
} sq_cast_launch;

#endif
