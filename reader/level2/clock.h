/* Mends the times of radials that a radar has misdated. */
#ifndef SQ_CLOCK_H
#define SQ_CLOCK_H

#include "reader/level2/messages.h"

/* The longest that a radar is taken to pause within a volume. No whole volume is as short. */
enum { SQ_LONGEST_PAUSE_MS = 150000 };

/* Whether a radial is the very next one of a row that starts at `first`, by its cut and its number,
 * whatever its time. One radial alone is too little to be taken for the cut before. */
static inline bool sq_extends_row(const sq_level2_radial *first, const sq_level2_radial *radial) {
  const sq_level2_radial *before = radial - 1;
  return radial->polar.cut == before->polar.cut
             ? radial->number == before->number + 1
             : radial->polar.cut == before->polar.cut + 1 && radial->number == 1 && before != first;
}

/* `radials` are in the order of their file. Returns how many were given another time. */
size_t sq_mend_times(sq_level2_radial *radials, size_t count);

#endif
