/* The simulator's options that the public structures have no room for. */
#ifndef SQ_EXTRAS_H
#define SQ_EXTRAS_H

#include "squall/simulate.h"

enum { SQ_MOST_SIMULATED_CELLS = 1000 };

typedef struct {
  bool natural; /* The default storms are turbulent, like real ones. */
  bool updraft; /* The supercell has one, and precipitation falls. */
  /* Each cell moves this fast to the east and the north, on top of the scene. It may be NULL. */
  const double *cells_m_s;
} sq_weather_extras;

/* Does what squall_simulate does. */
squall_status sq_simulate(const squall_weather *weather, sq_weather_extras extras,
                          const squall_scan_plan *plan, const char *path, squall_job *job);

#endif
