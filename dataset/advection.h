/* Finds the motion of a step, and moves its radars by it. */
#ifndef SQ_DATASET_ADVECTION_H
#define SQ_DATASET_ADVECTION_H

#include "dataset/dataset.h"
#include "dataset/site_data.h"

/* Matches the last two of the scans that a site has for a step, or failing that the two before. */
squall_status sq_match_site(const squall_volume *const *volumes, int count, int64_t time_ms,
                            sq_matches *matches, squall_job *job);

/* Puts advected radars in the place of each site's own, and releases its past. */
squall_status sq_advect_sites(squall_dataset *dataset, sq_site_data *sites, squall_job *job);

#endif
