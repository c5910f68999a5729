/* The radars of a live store's newest steps, kept so that one new scan means one reading. */
#ifndef SQ_RADAR_CACHE_H
#define SQ_RADAR_CACHE_H

#include "mosaic/radar.h"

/* What reading one site for one step gave. */
typedef struct {
  uint64_t recipe;
  sq_radar *radars[SQUALL_FIELD_COUNT];
  bool done, stale, failed;
  int warnings;
  char first_warning[400]; /* or the cause of its failure */
} sq_site_data;

/* Starts zeroed. */
typedef struct sq_radar_cache {
  struct sq_cached_step {
    int64_t time_ms;
    sq_site_data *sites;
    size_t count;
  } steps[2];
} sq_radar_cache;

/* Of two places that hold these times, the one for a step: its own, or else the older. */
static inline int sq_place_for(int64_t time_ms, int64_t first_ms, int64_t second_ms) {
  return first_ms != time_ms && (second_ms == time_ms || second_ms < first_ms);
}

/* Fills a reading that has a recipe with shares of one that is kept, if there is one. */
void sq_radar_cache_find(const sq_radar_cache *radar_cache, sq_site_data *site);
/* Keeps shares of a step's readings, unless two later steps are kept. */
void sq_radar_cache_keep(sq_radar_cache *radar_cache, int64_t time_ms, const sq_site_data *sites,
                         size_t count);
void sq_radar_cache_free(sq_radar_cache *radar_cache);

#endif
