/* A frame's time is taken to be proportional to its pixels. */
#include "render/resolution.h"

#include "base/base.h"

#include <math.h>

/* Drawing may take this long in motion. It leaves the rest of a 30th of a second to the window. */
#define MOVING_SECONDS 0.02
/* Each frame has this weight in a running mean, so that the reduction does not flicker. */
#define NEW_WEIGHT 0.3
/* The CPU always halves the resolution, since it has the rest of the window to draw too. */
enum { LEAST_ON_CPU = 2, MOST_REDUCTION = 6 };

int sq_resolution_reduction(const sq_resolution *resolution, bool moving) {
  const double wanted = ceil(sqrt(resolution->full_seconds / MOVING_SECONDS));
  const int least = resolution->on_device ? 1 : LEAST_ON_CPU;
  return moving ? (int)SQ_CLAMP(wanted, least, MOST_REDUCTION) : 1;
}

void sq_resolution_record(sq_resolution *resolution, int reduction, double seconds) {
  const double full_seconds = seconds * reduction * reduction;
  resolution->full_seconds += NEW_WEIGHT * (full_seconds - resolution->full_seconds);
}

void sq_reduce_depths(float *depths, int width, int height, int new_width, int new_height) {
  if (new_width == width && new_height == height)
    return;
  for (int64_t row = 0; row < new_height; row++) {
    const float *line = depths + (2 * row + 1) * height / (2 * (int64_t)new_height) * width;
    for (int64_t column = 0; column < new_width; column++)
      depths[row * new_width + column] = line[(2 * column + 1) * width / (2 * (int64_t)new_width)];
  }
}
