/* Minimum and maximum, a vector at a time. */
#include "squall/range.h"

#include "base/base.h"

#include <math.h>

enum { WIDTH = 32 };

SQ_INLINE float pick(const float *tuple, int component) {
  return component >= 0 ? tuple[component]
                        : sqrtf(tuple[0] * tuple[0] + tuple[1] * tuple[1] + tuple[2] * tuple[2]);
}

SQ_INLINE void widen(const float *values, size_t count, size_t stride, int component, float *low,
                     float *high) {
#pragma omp simd
  for (size_t k = 0; k < count; k++) {
    float value = pick(values + k * stride, component);
    low[k] = value < low[k] ? value : low[k];
    high[k] = value > high[k] ? value : high[k];
  }
}

SQ_VECTORISED static void scan(const float *values, size_t count, size_t stride, int component,
                               double range[2]) {
  float low[WIDTH], high[WIDTH];
  for (int k = 0; k < WIDTH; k++)
    high[k] = -(low[k] = INFINITY);
  size_t done = 0;
  for (; stride == 1 && done + WIDTH <= count; done += WIDTH)
    widen(values + done, WIDTH, 1, 0, low, high);
  for (; done < count; done += WIDTH)
    widen(values + done * stride, SQ_MIN(count - done, (size_t)WIDTH), stride, component, low,
          high);
  /* With fmin and fmax here, GCC 12 for Arm fails with an internal error. */
  for (int k = 0; k < WIDTH; k++) {
    range[0] = low[k] < range[0] ? low[k] : range[0];
    range[1] = high[k] > range[1] ? high[k] : range[1];
  }
}

bool squall_range_of(const float *values, size_t count, int components, int component,
                     double range[2]) {
  range[0] = INFINITY;
  range[1] = -INFINITY;
  scan(values, count, (size_t)components, component, range);
  return range[0] <= range[1];
}
