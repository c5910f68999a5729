/* A site's motion depends on its neighbours' matches, so no site is moved until all are read. */
#include "dataset/advection.h"

#include "mosaic/advect.h"

#include <stdlib.h>

squall_status sq_match_site(const squall_volume *const *volumes, int count, int64_t time_ms,
                            sq_matches *matches, squall_job *job) {
  for (int later = count - 1; later > 0 && matches->count == 0; later--)
    SQ_TRY(sq_match_scans(volumes + later - 1, time_ms, matches, job));
  return SQUALL_OK;
}

typedef struct {
  const squall_dataset *dataset;
  sq_site_data *sites;
  const sq_matches *matches; /* Each site has these. */
  sq_motion **motions;       /* A site that is not to move has NULL. */
} moving;

static const squall_site *site_of(const sq_site_data *s) {
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    if (s->radars[field])
      return &s->radars[field]->tilt_set.source.site;
  return NULL;
}

static squall_status motion_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const moving *m = context;
  const squall_site *site = site_of(&m->sites[item]);
  if (!site || !m->sites[item].past)
    return SQUALL_OK;
  sq_motion *motion = m->motions[item] = malloc(sizeof *motion);
  if (!motion)
    return SQ_NO_MEMORY(job);
  if (sq_finds_motion(m->dataset))
    SQ_TRY(
        sq_motion_from_matches(site, m->matches, (size_t)m->dataset->info.site_count, motion, job));
  else
    sq_motion_from_vector(site, m->dataset->options.advect_m_s, motion);
  if (sq_motion_is_still(motion)) {
    free(motion);
    m->motions[item] = NULL;
  }
  return SQUALL_OK;
}

static squall_status move_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const moving *m = context;
  sq_site_data *s = &m->sites[item];
  const sq_motion *motion = m->motions[item];
  const uint64_t hash =
      motion ? sq_hash_motion(SQ_HASH_START, motion, (double[]){0, 0}, SQ_MAX_RANGE_M) : 0;
  for (squall_field field = 0; motion && s->past->motion_hash != hash && field < SQ_FIELD_SLOTS;
       field++) {
    /* The power that was removed as clutter belongs to the ground. */
    if (!s->radars[field] || field == SQUALL_CLUTTER_POWER_REMOVED)
      continue;
    const sq_advection advection = {field, s->radars[field], &s->past->histories[field], motion,
                                    m->dataset->options.analysis.storm_motion_m_s};
    s->past->motion_hash = 0;
    sq_radar_destroy(s->past->moved[field]);
    SQ_TRY(sq_advect(&advection, &s->past->moved[field], job));
  }
  sq_site_data old = *s;
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    s->radars[field] = sq_radar_retain(motion && old.past->moved[field] ? old.past->moved[field]
                                                                        : old.radars[field]);
  if (motion)
    old.past->motion_hash = hash;
  s->past = NULL;
  sq_site_data_release(&old);
  return SQUALL_OK;
}

squall_status sq_advect_sites(squall_dataset *dataset, sq_site_data *sites, squall_job *job) {
  const size_t count = (size_t)dataset->info.site_count;
  sq_matches *matches = calloc(count, sizeof *matches);
  moving m = {dataset, sites, matches, (sq_motion **)calloc(count, sizeof(sq_motion *))};
  squall_status status = matches && m.motions ? SQUALL_OK : SQ_NO_MEMORY(job);
  size_t found = 0, radars = 0;
  for (size_t i = 0; status == SQUALL_OK && i < count; i++) {
    if (sites[i].past)
      matches[i] = sites[i].past->matches;
    found += matches[i].count;
    radars += site_of(&sites[i]) != NULL;
  }
  if (radars > 0 && found == 0 && sq_finds_motion(dataset) && sq_is_whole_earth(dataset->region))
    sq_note(&dataset->notes,
            SQUALL_NOTE "a step has no motion, so its echo stays where it was measured. Motion "
                        "needs two scans of one radar, within %d minutes, that show the same echo.",
            SQ_LONGEST_GAP_MS / 60000);
  if (status == SQUALL_OK)
    status = sq_parallel(job, NULL, count, motion_task, &m);
  if (status == SQUALL_OK)
    status = sq_parallel_or_each(job, "Advecting", count, radars, move_task, &m);
  for (size_t i = 0; m.motions && i < count; i++)
    free(m.motions[i]);
  free((void *)m.motions);
  free(matches);
  return status;
}
