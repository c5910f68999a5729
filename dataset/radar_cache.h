/* The radar cache keeps the radars of a live store's newest steps, so that a new scan means reading
 * only its own site. */
#ifndef SQ_RADAR_CACHE_H
#define SQ_RADAR_CACHE_H

#include "dataset/site_data.h"

/* A new cache is all zeros. */
typedef struct sq_radar_cache {
  struct sq_cached_step {
    int64_t time_ms;
    sq_site_data *sites;
    size_t count;
  } steps[2];
} sq_radar_cache;

/* Two slots hold steps of these times. Returns the slot for a step: the one that has its time, or
 * else the older. */
static inline int sq_place_for(int64_t time_ms, int64_t first_ms, int64_t second_ms) {
  return first_ms != time_ms && (second_ms == time_ms || second_ms < first_ms);
}

/* Looks the site's recipe up in the cache. On a hit, it copies the entry and retains each radar. */
void sq_radar_cache_find(const sq_radar_cache *radar_cache, sq_site_data *site);
/* Retains the site data of a step, unless two later steps are cached. */
void sq_radar_cache_keep(sq_radar_cache *radar_cache, int64_t time_ms, const sq_site_data *sites,
                         size_t count);
void sq_radar_cache_free(sq_radar_cache *radar_cache);

#endif
