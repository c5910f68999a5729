/* A cloud of the gates of any number of radars. */
#ifndef SQ_GATES_H
#define SQ_GATES_H

#include "mosaic/radar.h"
#include "squall/splats.h"

typedef struct {
  squall_frame frame;
  bool nearest; /* Where radars overlap, only the nearest one's gates are kept. */
  size_t pool_bytes;
  /* If this is set, it lists the same radars with the field that gives the opacity. */
  const sq_radar *const *weighing;
  const squall_transfer *opacity;
} sq_gathering;

/* Makes a cloud from at least one radar. Gates above the mosaic's top are left out. */
squall_status sq_gather_gates(const sq_gathering *how, const sq_radar *const *radars, size_t count,
                              squall_cloud **cloud, squall_job *job);

/* Does the same for one volume of range-height sweeps. The second field gives the opacity, if `how`
 * has a transfer function for that. */
squall_status sq_gather_range_heights(const sq_gathering *how, const squall_volume *volume,
                                      const squall_field fields[2], squall_cloud **cloud,
                                      squall_job *job);

#endif
