/* The radars of one time step, read and made ready for gridding or splatting. */
#ifndef SQ_RADARS_H
#define SQ_RADARS_H

#include "dataset/dataset.h"
#include "mosaic/radar.h"

typedef struct {
  sq_radar **radars[SQ_FIELD_SLOTS]; /* These are in order of site. */
  size_t counts[SQ_FIELD_SLOTS];
  char warning[512]; /* This is the first warning, with a count of the rest. It may be empty. */
} sq_step_radars;

/* Reads the radars of a step, which must be freed after a failure too. `keep` lets the dataset keep
 * a lone volume, and may be set only on the caller's thread. */
squall_status sq_read_step_radars(squall_dataset *dataset, int step, squall_fields fields,
                                  bool keep, sq_step_radars *radars, squall_job *job);
void sq_step_radars_free(sq_step_radars *radars);

#endif
