/* A cloud of the gates of any number of radars. */
#ifndef SQ_GATES_H
#define SQ_GATES_H

#include "mosaic/radar.h"
#include "squall/splats.h"

typedef struct {
  squall_frame frame;
  bool nearest; /* where radars overlap, keep only the nearest one's gates */
  size_t pool_bytes;
  /* If set, the same radars with the field that gives the opacity. */
  const sq_radar *const *weighing;
  const squall_transfer *opacity;
} sq_gathering;

/* There must be a radar. Gates above the mosaic's top are left out. */
squall_status sq_gather_gates(const sq_gathering *how, const sq_radar *const *radars, size_t count,
                              squall_cloud **cloud, squall_job *job);

#endif
