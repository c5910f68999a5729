/* The simulator's one option that the public structures have no room for. */
#ifndef SQ_NATURAL_H
#define SQ_NATURAL_H

#include "squall/simulate.h"

/* Does what squall_simulate does. With `natural`, the default storms are turbulent, like real ones.
 */
squall_status sq_simulate(const squall_weather *weather, bool natural, const squall_scan_plan *plan,
                          const char *path, squall_job *job);

#endif
