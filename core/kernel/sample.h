/* What a back end's filter gives the kernel. Its own header then defines
 * `reading read_at(form, sq_brick, real x, real y, real z)`, in voxels of 65536. */
#ifndef SQ_READING_H
#define SQ_READING_H

#include "kernel/cast.h"

/* The form of the bricks. On the processor it is constant where the kernel is inlined. */
typedef struct {
  bool wide, holes;
  uint64_t texture; /* that holds them, on a device */
  bool painted;
} form;

/* Holes count as code 0. `cover` is the share of the filter's weight that falls on other voxels. */
typedef struct {
  real sum, cover;
} reading;

SQ_INLINE real mix(real a, real b, real share) {
  return a + (b - a) * share;
}

#endif
