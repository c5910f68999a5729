/* What a tree knows of each radar that went into it. */
#ifndef SQ_SOURCE_H
#define SQ_SOURCE_H

#include "squall/tree.h"

/* The elevations between which a radar saw: the lower half-power edge of its lowest beam, and the
 * upper edge of its highest. Both are 0 if they are not known, as in a store of release 1.0. */
typedef struct {
  float low_deg, high_deg;
} sq_beam_span;

/* The first three members are those of squall_source. */
typedef struct {
  squall_site site;
  int64_t time_ms;
  int vcp;
  sq_beam_span span;
} sq_source;

#endif
