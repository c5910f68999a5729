/* Unfolds a sweep's velocity within each connected patch of echo, up to a whole number of folds. */
#ifndef SQ_REGIONS_H
#define SQ_REGIONS_H

#include "storm/plate.h"

typedef struct {
  int32_t *labels; /* the patch of each gate, or -1. The caller frees it in any case. */
  int count;
} sq_patches;

/* Twice the Nyquist velocity. */
static inline float sq_interval(const sq_plate *plate, int row) {
  return 2 * plate->rows[row].radial->nyquist_m_s;
}

/* Changes the plate's values. Every row must have an interval. Returns false if out of memory. */
bool sq_unfold_regions(sq_plate *plate, sq_patches *patches);

#endif
