/* Unfolds a sweep's velocity within each patch of echo, up to a whole number of folds.
 *
 * A patch holds the gates that continuity ties together beyond doubt. Patches that weaker evidence
 * ties together form a cluster, and their values are relative to it. */
#ifndef SQ_REGIONS_H
#define SQ_REGIONS_H

#include "storm/sweep_array.h"

/* A few gates in a row along a radial, all of one patch. */
enum { SQ_SEGMENT_GATES = 8 };
typedef struct {
  int32_t patch, row;
  uint16_t first, count;
  float mean_m_s;
} sq_segment;

/* Starts zeroed, and must be freed in any case. */
typedef struct {
  sq_segment *segments; /* in order of row */
  size_t segment_count;
  int32_t *clusters; /* of each patch; a cluster has the number of one of its patches */
  int count;
} sq_patches;

/* Twice the Nyquist velocity. */
static inline float sq_interval(const sq_sweep_array *array, int row) {
  return 2 * array->rows[row].radial->nyquist_m_s;
}

/* Changes the sweep array's values. Every row must have an interval. Returns false if out of
 * memory. */
bool sq_unfold_regions(sq_sweep_array *array, sq_patches *patches);
void sq_patches_free(sq_patches *patches);

#endif
