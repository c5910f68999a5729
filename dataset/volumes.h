/* What the private callers of a dataset ask of its polar volumes. */
#ifndef SQ_DATASET_VOLUMES_H
#define SQ_DATASET_VOLUMES_H

#include "polar/tilts.h"
#include "product/section.h"
#include "squall/dataset.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  squall_site site;
  int count;
  sq_visit visits[SQ_MOST_VISITS];
} sq_radar_tilts;

/* Returns the scan of a site that is nearest to a step, or -1 if there is none. */
int sq_nearest_scan(const squall_dataset *dataset, int step, int site);

/* Returns the site that is nearest to the middle of a section and has a scan at the step, or -1. A
 * store has no scans. */
int sq_nearest_site(const squall_dataset *dataset, int step, const sq_section *section);

/* Returns whether a step is one radar's range-height scan. */
bool sq_is_lone_range_height(const squall_dataset *dataset, int step);

/* Sets the latitudes and longitudes of the ends of such a scan's first sweep, as far as it has
 * echo. */
squall_status sq_range_height_ends(squall_dataset *dataset, int step, squall_field field,
                                   double ends[4], squall_job *job);

/* Lists the tilts of a site. That of -1 has none. */
squall_status sq_dataset_tilts(squall_dataset *dataset, int step, int site, sq_radar_tilts *tilts,
                               squall_job *job);

#ifdef __cplusplus
}
#endif

#endif
