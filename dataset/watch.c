/* Each update plans the folder afresh, so the order and the state in which files arrive cannot
 * matter. It is quick because it remembers what each file holds, the radars of the newest steps,
 * and their tiles. */
#include "squall/watch.h"

#include "dataset/radar_cache.h"
#include "dataset/save.h"
#include "reader/sites/locate.h"
#include "tree/verify.h"

#include <errno.h>
#include <libgen.h>
#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>

struct squall_watch {
  char *folder, *site, *variables, *path;
  squall_fields fields;
  squall_dataset_options options;
  int64_t keep_ms;
  sq_store *store; /* This is NULL if it could not be opened again. */
  bool checked;    /* The trees that the store had at its opening have been checked for damage. */
  squall_dataset *dataset; /* This is the last update's, or NULL. */
  uint64_t listing;        /* The store is current with the files that have this hash. */
  sq_notes notes;
  sq_radar_cache radar_cache;
  struct tile_caches {
    int64_t time_ms;
    sq_tile_cache of[SQ_FIELD_SLOTS];
  } tile_caches[2];
};

/* Refuses a store inside the folder. It would be probed as a radar file, and closing that would
 * drop this process's locks on it. */
static squall_status check_places(const char *folder, const char *path, squall_job *job) {
  struct stat status;
  char *outer = realpath(folder, NULL);
  if (!outer || stat(outer, &status) != 0 || !S_ISDIR(status.st_mode)) {
    sq_set_message(job, "%s: %s", folder, outer ? "this is not a folder" : strerror(errno));
    free(outer);
    return SQUALL_BAD_INPUT;
  }
  char *copy = strdup(path), *inner = copy ? realpath(dirname(copy), NULL) : NULL;
  const size_t length = strlen(outer);
  const bool inside = inner && strncmp(inner, outer, length) == 0 &&
                      (length == 1 || inner[length] == 0 || inner[length] == '/');
  free(outer);
  free(inner);
  free(copy);
  return inside ? SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                          "%s: the store must lie outside the folder that is watched", path)
                : SQUALL_OK;
}

squall_status squall_watch_open(const char *folder, const char *path, squall_fields fields,
                                const squall_dataset_options *options, double keep_minutes,
                                squall_watch **watch, squall_job *job) {
  *watch = NULL;
  SQ_TRY(sq_check_dataset_options(options, job));
  SQ_TRY(sq_parse_site_hint(options->site, &(sq_site_hint){0}, job));
  if (!(keep_minutes >= 0) || options->at_time)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "a live store needs a window of 0 minutes or more, and has no one time");
  if (fields >> SQUALL_FIELD_COUNT)
    return SQ_FAIL(
        job, SQUALL_BAD_ARGUMENT,
        "a live store takes no variable under its own name, since its range is not yet known");
  SQ_TRY(check_places(folder, path, job));
  squall_watch *w = calloc(1, sizeof *w);
  if (!w)
    return SQ_NO_MEMORY(job);
  *w = (squall_watch){strdup(folder),
                      strdup(options->site ? options->site : ""),
                      strdup(options->variables ? options->variables : ""),
                      strdup(path),
                      fields,
                      *options,
                      llround(fmin(keep_minutes, 1e9) * 60000),
                      .store = NULL};
  w->options.cache_bytes = 0;
  w->options.variables = w->variables;
  pthread_mutex_init(&w->notes.lock, NULL);
  squall_status status = w->folder && w->site && w->variables && w->path
                             ? sq_store_edit(path, &w->store, job)
                             : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK) {
    sq_store_end_turn(w->store);
    *watch = w;
  } else {
    squall_watch_close(w);
  }
  return status;
}

static void clear_tile_caches(struct tile_caches *tile_caches) {
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
    sq_tile_cache_reset(&tile_caches->of[field]);
}

void squall_watch_close(squall_watch *w) {
  if (!w)
    return;
  squall_dataset_close(w->dataset);
  sq_store_release(w->store);
  sq_radar_cache_free(&w->radar_cache);
  clear_tile_caches(&w->tile_caches[0]);
  clear_tile_caches(&w->tile_caches[1]);
  sq_notes_free(&w->notes);
  free(w->folder);
  free(w->variables);
  free(w->site);
  free(w->path);
  free(w);
}

static squall_status hash_listing(const char *folder, uint64_t *hash, size_t *count,
                                  squall_job *job) {
  sq_inputs inputs = {0};
  squall_status status = sq_inputs_add_path(&inputs, folder, job);
  *hash = SQ_HASH_START;
  *count = inputs.count;
  for (size_t i = 0; i < inputs.count; i++)
    *hash = sq_hash(SQ_HASH(*hash, inputs.pieces[i].input_hash), inputs.pieces[i].name,
                    strlen(inputs.pieces[i].name));
  sq_inputs_free(&inputs);
  return status;
}

static squall_status plan(squall_watch *w, squall_job *job) {
  squall_catalog *catalog;
  squall_dataset *old = w->dataset, *fresh;
  SQ_TRY(sq_catalog_follow(w->folder, w->site, old ? old->catalog : NULL, &catalog, job));
  SQ_TRY(sq_dataset_open(NULL, 0, catalog, &w->options, &fresh, job));
  fresh->radar_cache = &w->radar_cache;
  if (old) {
    fresh->gridder = old->gridder;
    fresh->chose_gridder = old->chose_gridder;
    old->gridder = NULL;
  }
  squall_dataset_close(old);
  w->dataset = fresh;
  return SQUALL_OK;
}

/* Returns whether a tree's files are gone. A feed deletes its old files, and their steps are then
 * history that nothing could make again. */
static bool is_orphan(const sq_saving *s, const sq_head *head) {
  sq_source *sources = calloc((size_t)head->info.source_count + 1, sizeof *sources);
  bool orphan =
      !sources || sq_store_get_sources(s->store, head, sources, &(squall_job){0}) != SQUALL_OK;
  for (int i = 0; !orphan && i < head->info.source_count; i++)
    orphan = !sq_catalog_has(s->dataset->catalog, sources[i].site.id, sources[i].time_ms);
  free(sources);
  return orphan;
}

/* One volume of each radar makes one step, whose time moves with each new radar, while its tiles
 * stay as they are. Its tree then moves too, unless it is history. */
static bool may_move(const sq_saving *s, const sq_head *head) {
  return s->dataset->schedule == SQ_ONE_EACH && !is_orphan(s, head);
}

static bool still_holds(const sq_tile_cache *tile_cache, const sq_saving *s, int step,
                        squall_field field) {
  const sq_head *saved = sq_saved_tree(s, step, field);
  for (size_t i = 0; i < s->old_count; i++)
    if (s->old[i].id == tile_cache->tree && s->old[i].recipe == tile_cache->recipe)
      return s->old[i].damaged ? false : saved ? saved == &s->old[i] : may_move(s, &s->old[i]);
  return false;
}

/* Returns a step's tile caches, one for each field. It returns NULL for a step that is older than
 * both of those that have caches. */
static sq_tile_cache *tile_caches_for(squall_watch *w, const sq_saving *s, int step) {
  const int64_t time_ms = s->dataset->times[step];
  const bool lone = s->dataset->schedule == SQ_ONE_EACH;
  struct tile_caches *all = w->tile_caches,
                     *own =
                         lone ? all : &all[sq_place_for(time_ms, all[0].time_ms, all[1].time_ms)];
  if (!lone && own->time_ms > time_ms)
    return NULL;
  own->time_ms = time_ms;
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++)
    if (!still_holds(&own->of[field], s, step, field))
      sq_tile_cache_reset(&own->of[field]);
  return own->of;
}

static squall_status update_step(squall_watch *w, sq_saving *s, int step, squall_job *job) {
  squall_fields fields = sq_unsaved_fields(s, step, w->fields);
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    const sq_head *old = fields & 1U << field ? sq_saved_tree(s, step, field) : NULL;
    fields &= ~((squall_fields)(old && !old->damaged && step + 1 < s->dataset->info.step_count &&
                                is_orphan(s, old))
                << field);
  }
  return fields ? sq_save_step(s, step, fields, tile_caches_for(w, s, step), job) : SQUALL_OK;
}

static squall_status prune(const squall_watch *w, const sq_saving *s, int64_t from_ms,
                           squall_watch_report *report, squall_job *job) {
  for (const sq_head *head = s->old; head < s->old + s->old_count; head++) {
    squall_field field;
    const int64_t time_ms = head->info.time_ms;
    const bool planned = s->dataset->times[squall_dataset_nearest(s->dataset, time_ms)] == time_ms;
    if (sq_field_find(head->info.field, &field) && w->fields & 1U << field &&
        (time_ms < from_ms || (!planned && !is_orphan(s, head)))) {
      SQ_TRY(sq_store_drop_tree(s->store, head, job));
      report->removed++;
    }
  }
  return report->removed ? sq_store_commit(s->store, job) : SQUALL_OK;
}

/* An update in place keeps most of a tree's bricks, so it must not start from a tree that another
 * program has spoilt. */
static squall_status check_kept_trees(const squall_watch *w, sq_saving *s, squall_job *job) {
  for (sq_head *head = s->old; head < s->old + s->old_count; head++) {
    squall_field field;
    if (!sq_field_find(head->info.field, &field) || (head->id != w->tile_caches[0].of[field].tree &&
                                                     head->id != w->tile_caches[1].of[field].tree))
      continue;
    const squall_status status = sq_verify_stored(s->store, head, job);
    head->damaged = status == SQUALL_BAD_INPUT;
    if (!head->damaged)
      SQ_TRY(status);
  }
  return SQUALL_OK;
}

static squall_status update(squall_watch *w, sq_saving *s, squall_watch_report *report,
                            squall_job *job) {
  SQ_TRY(plan(w, job));
  s->dataset = w->dataset;
  SQ_TRY(sq_store_take_turn(s->store, job));
  SQ_TRY(sq_saving_begin(s, w->checked ? 0 : w->fields, job));
  w->checked = true;
  if (sq_store_has_other_writer(s->store))
    SQ_TRY(check_kept_trees(w, s, job));
  /* A radar whose clock is wrong must not push all history out of the window. */
  const int64_t *times = s->dataset->times, tomorrow_ms = ((int64_t)time(NULL) + 86400) * 1000;
  int steps = s->dataset->info.step_count;
  while (steps > 0 && times[steps - 1] > tomorrow_ms)
    steps--;
  if (steps == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: every scan is dated after tomorrow", w->folder);
  report->newest_ms = times[steps - 1];
  for (int step = 0; step < steps; step++)
    if (times[step] >= report->newest_ms - w->keep_ms)
      SQ_TRY(update_step(w, s, step, job));
  /* Old trees are removed only once there is something to take their place. */
  return s->found ? prune(w, s, report->newest_ms - w->keep_ms, report, job) : SQUALL_OK;
}

typedef struct {
  sq_notes *notes;
  const squall_job *outer;
} relay;

static void note_once(void *user, const char *message) {
  sq_note(((const relay *)user)->notes, "%s", message);
}

static bool relay_progress(void *user, const char *stage, double fraction) {
  const squall_job *outer = ((const relay *)user)->outer;
  return !outer->progress || outer->progress(outer->user, stage, fraction);
}

/* Starts on whatever now has the store's name, or on a new store. */
static squall_status open_again(squall_watch *w, squall_job *job) {
  sq_warn(job, "%s: the store was deleted or replaced, so it is started again.", w->path);
  sq_store_release(w->store);
  clear_tile_caches(&w->tile_caches[0]);
  clear_tile_caches(&w->tile_caches[1]);
  w->listing = 0;
  w->checked = false;
  return sq_store_edit(w->path, &w->store, job);
}

static bool is_about(const char *message, const char *path) {
  return strncmp(message, path, strlen(path)) == 0 && message[strlen(path)] == ':';
}

static squall_status catch_up(squall_watch *w, squall_watch_report *report, squall_job *job) {
  *report = (squall_watch_report){0};
  if (!w->store || sq_store_is_replaced(w->store))
    SQ_TRY(open_again(w, job));
  uint64_t listing;
  size_t files;
  squall_job own = {job->threads, relay_progress, note_once, &(relay){&w->notes, job}, ""};
  squall_status status = hash_listing(w->folder, &listing, &files, &own);
  if (status == SQUALL_OK && files > 0 && listing != w->listing) {
    sq_saving s = {.store = w->store, .report = &report->trees};
    status = update(w, &s, report, &own);
    w->store = s.store;
    free(s.old);
  }
  sq_store_rest(w->store);
  /* The files may yet become whole, and the store's own faults name the store. */
  if (status == SQUALL_NO_SITE || (status == SQUALL_BAD_INPUT && !is_about(own.message, w->path))) {
    if (files > 0)
      sq_note(&w->notes, "%s", own.message);
    status = SQUALL_OK;
  }
  w->listing = status == SQUALL_OK ? listing : 0;
  sq_notes_give(&w->notes, job);
  return status == SQUALL_OK ? status : SQ_FAIL(job, status, "%s", own.message);
}

squall_status squall_watch_update(squall_watch *w, squall_watch_report *report, squall_job *job) {
  squall_status status;
  do /* The update starts over if the store is taken away in the middle of it. */
    status = catch_up(w, report, job);
  while (status != SQUALL_CANCELLED && w->store && sq_store_is_replaced(w->store));
  return status;
}
