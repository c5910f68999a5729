/* A radar's volumes are dropped as soon as its tilt sets are made, so memory holds only the wanted
 * fields. */
#include "dataset/radars.h"

#include "dataset/advection.h"
#include "dataset/radar_cache.h"
#include "polar/range_height.h"

#include "squall/time.h"

#include <stdio.h>
#include <stdlib.h>

enum { MAX_SCANS = 3 };

typedef struct {
  squall_dataset *dataset;
  int step;
  squall_fields fields;
  bool keep;
  sq_site_data *sites;
  bool may_move; /* If not, the sites keep no history, which saves its memory. */
} reading;

/* Stands between a read and the caller's job. */
typedef struct {
  sq_notes *notes;
  sq_site_data *site;
  squall_job *outer;
} relay;

static void relay_warning(void *user, const char *message) {
  const relay *r = user;
  if (r->site->warnings++ == 0)
    snprintf(r->site->first_warning, sizeof r->site->first_warning, "%s", message);
  sq_note(r->notes, "%s", message);
}

static bool relay_progress(void *user, const char *stage, double fraction) {
  const squall_job *outer = ((const relay *)user)->outer;
  return !outer->progress || outer->progress(outer->user, stage, fraction);
}

static squall_status make_radars(const reading *r, sq_site_data *s, squall_volume **volumes,
                                 int count, squall_job *job) {
  const squall_dataset *dataset = r->dataset;
  sq_alignment when = {dataset->schedule == SQ_ALIGNED, dataset->times[r->step],
                       dataset->max_age_ms};
  const squall_volume *const *scans = (const squall_volume *const *)volumes;
  /* A radar that is shown with others of quite another time is only straightened. */
  if (!when.align && llabs(volumes[0]->info.time_ms - when.time_ms) > when.max_age_ms)
    when.time_ms = volumes[0]->info.time_ms;
  s->past = r->may_move ? calloc(1, sizeof *s->past) : NULL;
  if (r->may_move && !s->past)
    return SQ_NO_MEMORY(job);
  if (s->past && sq_finds_motion(dataset))
    SQ_TRY(sq_match_site(scans, count, when.time_ms, &s->past->matches, job));
  squall_fields held = 0;
  bool fresh = false;
  for (int i = 0; i < count; i++)
    held |= volumes[i]->info.fields & r->fields;
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    if (!(held & 1U << field))
      continue;
    sq_tilt_set tilt_set;
    squall_status status = sq_tilt_set_build(scans, count, field, when, &tilt_set,
                                             s->past ? &s->past->histories[field] : NULL, job);
    if (status != SQUALL_OK || tilt_set.tilt_count == 0) {
      sq_tilt_set_free(&tilt_set);
      SQ_TRY(status);
      continue;
    }
    fresh = true;
    SQ_TRY(sq_radar_create(&tilt_set, &s->radars[field], job));
    s->radars[field]->recipe = s->recipe;
  }
  s->stale = held && !fresh;
  return SQUALL_OK;
}

/* Does the same, with tilts in place of any range-height scan. */
static squall_status make_radars_of_tilts(const reading *r, sq_site_data *s,
                                          squall_volume **volumes, int count, squall_job *job) {
  squall_volume *own[MAX_SCANS] = {NULL}, *all[MAX_SCANS];
  squall_status status = SQUALL_OK;
  for (int i = 0; i < count; i++) {
    if (status == SQUALL_OK && sq_is_range_height(volumes[i]))
      status = sq_tilts_of_range_heights(volumes[i], &own[i], job);
    all[i] = own[i] ? own[i] : volumes[i];
  }
  if (status == SQUALL_OK)
    status = make_radars(r, s, all, count, job);
  for (int i = 0; i < count; i++)
    squall_volume_destroy(own[i]);
  return status;
}

static squall_status site_task(void *context, size_t site, int thread, squall_job *job) {
  (void)thread;
  const reading *r = context;
  squall_dataset *dataset = r->dataset;
  sq_site_data *s = &r->sites[site];
  if (s->done)
    return SQUALL_OK;
  s->done = true;
  sq_scans scans = sq_scans_for(dataset, r->step, (int)site);
  relay to_caller = {&dataset->notes, s, job};
  squall_job own = {job->threads, relay_progress, relay_warning, &to_caller, ""};
  squall_volume *volumes[MAX_SCANS];
  /* Every field moves as reflectivity does. */
  const squall_fields fields =
      r->fields | (sq_finds_motion(dataset) && scans.count > 1 ? 1U << SQUALL_REFLECTIVITY : 0);
  int count = 0;
  squall_status status = SQUALL_OK;
  for (int scan = scans.first; status == SQUALL_OK && scan < scans.first + scans.count; scan++) {
    if (isnan(squall_catalog_scan(dataset->catalog, scan).site.latitude_deg))
      continue;
    status = squall_catalog_analyse(dataset->catalog, scan, fields, &dataset->options.analysis,
                                    &volumes[count], &own);
    count += status == SQUALL_OK;
    if (status == SQUALL_BAD_INPUT) {
      s->failed = true;
      s->warnings++;
      snprintf(s->first_warning, sizeof s->first_warning, "%.399s", own.message);
      status = SQUALL_OK;
    }
  }
  s->stale = scans.count == 0;
  if (status == SQUALL_OK && count > 0)
    status = make_radars_of_tilts(r, s, volumes, count, &own);
  if (r->keep && count == 1 && scans.count == 1 && dataset->info.site_count == 1) {
    squall_volume_destroy(dataset->kept);
    dataset->kept = volumes[--count];
    dataset->kept_scan = scans.first;
    dataset->kept_fields = r->fields;
  }
  while (count > 0)
    squall_volume_destroy(volumes[--count]);
  return status == SQUALL_OK ? status : SQ_FAIL(job, status, "%s", own.message);
}

static bool may_move(const squall_dataset *dataset, int step) {
  for (int site = 0; sq_finds_motion(dataset) && site < dataset->info.site_count; site++)
    if (sq_scans_for(dataset, step, site).count > 1)
      return true;
  return dataset->options.advect == SQUALL_ADVECT_VECTOR;
}

static squall_status read_sites(reading *r, squall_job *job) {
  const squall_dataset *dataset = r->dataset;
  const bool timed = dataset->schedule == SQ_ALIGNED || sq_advects(dataset);
  const uint64_t terms[] = {r->fields, timed ? (uint64_t)dataset->times[r->step] : 0, r->may_move};
  const double reach_m = fmax(SQ_MAX_RANGE_M, sq_finds_motion(dataset) ? SQ_MOTION_REACH_M : 0);
  size_t count = (size_t)dataset->info.site_count, left = 0;
  for (size_t site = 0; site < count; site++) {
    sq_site_data *s = &r->sites[site];
    const char *id = dataset->sites[site].id;
    s->recipe = sq_hash_scans(sq_hash(SQ_HASH(SQ_HASH_START, terms), id, strlen(id)), dataset,
                              r->step, (int)site);
    if (dataset->radar_cache)
      sq_radar_cache_find(dataset->radar_cache, s);
    s->done |= sq_region_is_empty(
        sq_region_round(&dataset->region_map, &dataset->sites[site], reach_m, dataset->region));
    left += !s->done;
  }
  return sq_parallel_or_each(job, "Reading", count, left, site_task, r);
}

static bool has_radar(const sq_site_data *s) {
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    if (s->radars[field])
      return true;
  return false;
}

/* Reports what was left out, and sums up the warnings in `summary`. */
static squall_status take_stock(const reading *r, char *summary, size_t size, squall_job *job) {
  squall_dataset *dataset = r->dataset;
  const sq_site_data *end = r->sites + dataset->info.site_count, *failed = NULL;
  char stale[200] = "";
  int stale_count = 0, warnings = 0;
  bool any = false;
  for (const sq_site_data *s = r->sites; s < end; s++) {
    any |= has_radar(s);
    failed = !failed && s->failed ? s : failed;
    if (s->stale && ++stale_count <= 20)
      snprintf(stale + strlen(stale), sizeof stale - strlen(stale), "%s%s", stale[0] ? ", " : "",
               dataset->sites[s - r->sites].id);
  }
  if (!any && failed && sq_is_whole_earth(dataset->region) && dataset->info.step_count == 1)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s", failed->first_warning);
  for (const sq_site_data *s = r->sites; s < end; s++) {
    if (s->failed)
      sq_note(&dataset->notes, "%s. It is left out.", s->first_warning);
    if (s->warnings > 0 && warnings == 0)
      snprintf(summary, size, "%s%s", s->first_warning, s->failed ? ". It is left out." : "");
    warnings += s->warnings;
  }
  if (stale_count > 0) {
    sq_set_message(job, "%s: left out, with no data within %g minutes: %s%s",
                   squall_time_format(dataset->times[r->step]).text,
                   (double)dataset->max_age_ms / 60000, stale, stale_count > 20 ? ", ..." : "");
    sq_note(&dataset->notes, "%s", job->message);
    if (warnings++ == 0)
      snprintf(summary, size, "%.400s", job->message);
  }
  if (warnings > 1)
    snprintf(summary + strlen(summary), size - strlen(summary), " (and %d more warnings)",
             warnings - 1);
  return SQUALL_OK;
}

squall_status sq_read_step_radars(squall_dataset *dataset, int step, squall_fields fields,
                                  bool keep, sq_step_radars *radars, squall_job *job) {
  *radars = (sq_step_radars){0};
  size_t count = (size_t)dataset->info.site_count;
  reading r = {
      dataset, step, fields, keep, calloc(count, sizeof(sq_site_data)), may_move(dataset, step)};
  bool ready = r.sites != NULL;
  for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
    radars->radars[field] = malloc(count * sizeof(sq_radar *));
    ready = ready && radars->radars[field];
  }
  squall_status status = ready ? read_sites(&r, job) : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK)
    status = take_stock(&r, radars->warning, sizeof radars->warning, job);
  if (status == SQUALL_OK && dataset->radar_cache)
    sq_radar_cache_keep(dataset->radar_cache, dataset->times[step], r.sites, count);
  if (status == SQUALL_OK && sq_advects(dataset))
    status = sq_advect_sites(dataset, r.sites, job);
  for (size_t site = 0; ready && site < count; site++) {
    for (int field = 0; field < SQ_FIELD_SLOTS; field++)
      if (r.sites[site].radars[field])
        radars->radars[field][radars->counts[field]++] =
            sq_radar_retain(r.sites[site].radars[field]);
    sq_site_data_release(&r.sites[site]);
  }
  free(r.sites);
  return status;
}

void sq_step_radars_free(sq_step_radars *radars) {
  for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
    for (size_t i = 0; i < radars->counts[field]; i++)
      sq_radar_destroy(radars->radars[field][i]);
    free((void *)radars->radars[field]);
  }
}
