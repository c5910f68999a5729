/* The radars of one time step, read and made ready for gridding or splatting. */
#ifndef SQ_STATIONS_H
#define SQ_STATIONS_H

#include "dataset/dataset.h"
#include "mosaic/radar.h"

typedef struct {
  sq_radar **radars[SQUALL_FIELD_COUNT]; /* in order of site */
  size_t counts[SQUALL_FIELD_COUNT];
  char warning[512]; /* the first, and how many more; or empty */
} sq_stations;

/* `keep` may be set only on the caller's thread. They must be freed after a failure too. */
squall_status sq_read_stations(squall_dataset *dataset, int step, squall_fields fields, bool keep,
                               sq_stations *stations, squall_job *job);
void sq_stations_free(sq_stations *stations);

#endif
