/* A step is a run of samples that all rise, or all fall, steeply. */
#include "render/steps.h"

#include "base/base.h"

#include <math.h>

/* A step changes the opacity by at least LEAST_STEP, at a rate that would take it from 0 to 1
 * within 1 / LEAST_SLOPE of the function's range. */
#define LEAST_STEP 0.1F
#define LEAST_SLOPE 10.0F

int sq_find_steps(const squall_transfer *transfer, sq_step steps[SQUALL_MOST_SURFACES]) {
  const float *opacity = transfer->rgba + 3;
  const size_t last = (size_t)transfer->count - 1;
  int count = 0;
  for (size_t from = 0, to; from < last && count < SQUALL_MOST_SURFACES;
       from = SQ_MAX(to, from + 1)) {
    const float way = opacity[4 * (from + 1)] > opacity[4 * from] ? 1 : -1;
    to = from;
    while (to < last &&
           (opacity[4 * (to + 1)] - opacity[4 * to]) * way * (float)last >= LEAST_SLOPE)
      to++;
    const double middle = (double)(from + to) / (2 * (double)last);
    if (fabsf(opacity[4 * to] - opacity[4 * from]) >= LEAST_STEP)
      steps[count++] = (sq_step){transfer->min + (transfer->max - transfer->min) * middle,
                                 fmaxf(opacity[4 * to], opacity[4 * from]), way > 0};
  }
  return count;
}
