/* The places on one sweep where the velocity shows a cyclonic vortex inside a storm. */
#ifndef SQ_COUPLETS_H
#define SQ_COUPLETS_H

#include "squall/storm.h"

typedef struct {
  squall_ring ring;
  double east_m, north_m; /* of the radar */
  int64_t time_ms;
  bool taken; /* into a mesocyclone */
} sq_couplet;

enum { SQ_MOST_COUPLETS = 256, SQ_FARTHEST_COUPLET_M = 230000 };

typedef struct {
  sq_couplet couplets[SQ_MOST_COUPLETS]; /* from the strongest shear */
  int count;
} sq_couplets;

squall_status sq_find_couplets(const squall_volume *volume, int sweep, sq_couplets *found,
                               squall_job *job);

#endif
