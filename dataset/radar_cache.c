/* A new scan changes only the steps round it, which on a live feed are the newest two. So the cache
 * keeps two steps. */
#include "dataset/radar_cache.h"

#include <stdlib.h>

void sq_radar_cache_find(const sq_radar_cache *radar_cache, sq_site_data *site) {
  for (const struct sq_cached_step *step = radar_cache->steps; step < radar_cache->steps + 2;
       step++)
    for (size_t i = 0; !site->done && i < step->count; i++)
      if (step->sites[i].recipe == site->recipe)
        *site = sq_site_data_retain(&step->sites[i]);
}

static void forget(struct sq_cached_step *step) {
  for (size_t i = 0; i < step->count; i++)
    sq_site_data_release(&step->sites[i]);
  free(step->sites);
  *step = (struct sq_cached_step){0};
}

void sq_radar_cache_keep(sq_radar_cache *radar_cache, int64_t time_ms, const sq_site_data *sites,
                         size_t count) {
  struct sq_cached_step *steps = radar_cache->steps;
  struct sq_cached_step *step = &steps[sq_place_for(time_ms, steps[0].time_ms, steps[1].time_ms)];
  if (step->time_ms > time_ms)
    return;
  forget(step);
  *step = (struct sq_cached_step){time_ms, calloc(count, sizeof *sites), 0};
  for (; step->sites && step->count < count; step->count++)
    step->sites[step->count] = sq_site_data_retain(&sites[step->count]);
}

void sq_radar_cache_free(sq_radar_cache *radar_cache) {
  forget(&radar_cache->steps[0]);
  forget(&radar_cache->steps[1]);
}
