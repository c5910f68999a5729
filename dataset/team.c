/* While there are enough steps, each rank takes a whole one, and sends its trees to rank 0. Each of
 * the rest is cut into a region for every rank, which sends the tile results of its tiles. Rank 0
 * then adds the levels above. */
#include "dataset/team.h"

#include "dataset/radars.h"
#include "dataset/send_tree.h"

#include <stdio.h>
#include <stdlib.h>

/* The header of what one rank made of one field. The sources follow it, and then each tile result
 * after its size. */
typedef struct {
  uint64_t source_count, tile_result_count;
  bool simulated;
  char warning[sizeof((sq_step_radars){0}.warning)];
} header;

/* What has been gathered so far of one field of a step. */
typedef struct {
  header header;
  sq_source *sources;
  size_t capacity;
  sq_tile_cache tile_cache;
} partial_result;

static void reset(partial_result *partials) {
  for (partial_result *p = partials; p < partials + SQ_FIELD_SLOTS; p++) {
    free(p->sources);
    sq_tile_cache_reset(&p->tile_cache);
    *p = (partial_result){0};
  }
}

static squall_status grid_region(sq_saving *s, int step, squall_fields fields,
                                 partial_result *partials, squall_job *job) {
  sq_step_radars radars;
  squall_status status = sq_read_step_radars(s->dataset, step, fields, false, &radars, job);
  for (squall_field field = 0; status == SQUALL_OK && field < SQ_FIELD_SLOTS; field++) {
    partial_result *p = &partials[field];
    const size_t count = radars.counts[field];
    if (count == 0)
      continue;
    sq_mosaic mosaic = sq_mosaic_of(s->dataset, step, field, &s->map);
    mosaic.tile_cache = &p->tile_cache;
    sq_head head = {0};
    status = SQ_RESERVE(p->sources, p->capacity, count)
                 ? sq_build_mosaic(NULL, &mosaic, (const sq_radar *const *)radars.radars[field],
                                   count, &head, job)
                 : SQ_NO_MEMORY(job);
    for (; status == SQUALL_OK && p->header.source_count < count; p->header.source_count++)
      p->sources[p->header.source_count] =
          radars.radars[field][p->header.source_count]->tilt_set.source;
    p->header.simulated = head.info.simulated;
    memcpy(p->header.warning, radars.warning, sizeof radars.warning);
  }
  sq_step_radars_free(&radars);
  sq_notes_give(&s->dataset->notes, job);
  return status;
}

static void send_partial(const squall_team *team, partial_result *p) {
  p->header.tile_result_count = p->tile_cache.count;
  team->send(team->user, &p->header, sizeof p->header);
  team->send(team->user, p->sources, p->header.source_count * sizeof *p->sources);
  for (size_t i = 0; i < p->tile_cache.count; i++) {
    const sq_tile_result *result = p->tile_cache.results[i];
    team->send(team->user, &result->size, sizeof result->size);
    team->send(team->user, result, result->size);
  }
}

static squall_status receive_partial(const squall_team *team, int from, partial_result *p,
                                     squall_job *job) {
  header theirs;
  team->receive(team->user, from, &theirs, sizeof theirs);
  if (!SQ_RESERVE(p->sources, p->capacity, p->header.source_count + theirs.source_count + 1))
    return SQ_NO_MEMORY(job);
  team->receive(team->user, from, p->sources + p->header.source_count,
                theirs.source_count * sizeof *p->sources);
  p->header.source_count += theirs.source_count;
  p->header.simulated |= theirs.simulated;
  if (!p->header.warning[0])
    memcpy(p->header.warning, theirs.warning, sizeof theirs.warning);
  for (uint64_t i = 0, size; i < theirs.tile_result_count; i++) {
    team->receive(team->user, from, &size, sizeof size);
    sq_tile_result *result = sq_tile_cache_add(&p->tile_cache, size);
    if (!result)
      return SQ_NO_MEMORY(job);
    team->receive(team->user, from, result, size);
  }
  return SQUALL_OK;
}

static squall_status join(sq_saving *s, int step, partial_result *partials, squall_job *job) {
  sq_head heads[SQ_FIELD_SLOTS] = {{0}};
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    partial_result *p = &partials[field];
    if (p->tile_cache.count == 0)
      continue;
    sq_mosaic mosaic = sq_mosaic_of(s->dataset, step, field, &s->map);
    sq_tile_cache_sort(&p->tile_cache);
    mosaic.warning = p->header.warning;
    mosaic.simulated = p->header.simulated;
    mosaic.tile_cache = &p->tile_cache;
    SQ_TRY(sq_join_mosaic(s->store, &mosaic, p->sources,
                          (size_t)sq_unique_sources(p->sources, p->header.source_count),
                          &heads[field], job));
  }
  return sq_commit_step(s, step, heads, job);
}

typedef struct {
  int step;
  squall_fields fields;
} task;

/* Sets the region that this rank grids. A site's cost is the size of its files, since more echo
 * makes a larger file and more work. */
static squall_status take_region(squall_dataset *dataset, const squall_map *map, int step,
                                 const squall_team *team, squall_job *job) {
  const int count = dataset->info.site_count;
  int64_t *costs = calloc((size_t)count, sizeof *costs);
  if (!costs)
    return SQ_NO_MEMORY(job);
  for (int site = 0; site < count; site++) {
    const sq_scan files = sq_entries_for(dataset, step, site);
    for (const sq_entry *e = files.entries; e < files.entries + files.count; e++)
      costs[site] += (int64_t)dataset->catalog->inputs.pieces[e->piece].size;
  }
  /* The files may be growing, so all ranks go by rank 0's sizes. */
  team->broadcast(team->user, costs, (size_t)count * sizeof *costs);
  dataset->region_map = *map;
  dataset->region = sq_region_of_part(map, dataset->sites, costs, count, team->rank, team->size);
  free(costs);
  return SQUALL_OK;
}

static squall_status split_step(sq_saving *s, const squall_team *team, task t,
                                partial_result *partials, squall_job *job) {
  SQ_TRY(take_region(s->dataset, &s->map, t.step, team, job));
  SQ_TRY(grid_region(s, t.step, t.fields, partials, job));
  if (team->rank > 0) {
    for (int field = 0; field < SQ_FIELD_SLOTS; field++)
      send_partial(team, &partials[field]);
    return SQUALL_OK;
  }
  for (int rank = 1; rank < team->size; rank++)
    for (int field = 0; field < SQ_FIELD_SLOTS; field++)
      SQ_TRY(receive_partial(team, rank, &partials[field], job));
  return join(s, t.step, partials, job);
}

static squall_status send_step(sq_saving *s, const squall_team *team, task t, squall_job *job) {
  sq_store *stores[SQ_FIELD_SLOTS];
  sq_head heads[SQ_FIELD_SLOTS];
  SQ_TRY(sq_store_edit(NULL, stores, job));
  for (int field = 1; field < SQ_FIELD_SLOTS; field++)
    stores[field] = stores[0];
  squall_status status =
      sq_build_step(s->dataset, t.step, t.fields, &s->map, stores, heads, NULL, false, job);
  sq_notes_give(&s->dataset->notes, job);
  for (int field = 0; status == SQUALL_OK && field < SQ_FIELD_SLOTS; field++)
    status = sq_send_tree(team, stores[0], &heads[field], job);
  sq_store_release(stores[0]);
  return status;
}

/* Each rank grids one whole step, and rank 0 writes them all. `tasks` has one for each rank. */
static squall_status take_a_step_each(sq_saving *s, const squall_team *team, const task *tasks,
                                      squall_job *job) {
  if (team->rank > 0)
    return send_step(s, team, tasks[team->rank], job);
  SQ_TRY(sq_save_step(s, tasks->step, tasks->fields, NULL, job));
  for (int rank = 1; rank < team->size; rank++) {
    sq_head heads[SQ_FIELD_SLOTS];
    for (int field = 0; field < SQ_FIELD_SLOTS; field++)
      SQ_TRY(sq_receive_tree(team, rank, s->store, &heads[field], job));
    SQ_TRY(sq_commit_step(s, tasks[rank].step, heads, job));
  }
  return SQUALL_OK;
}

/* Returns a hash of all that the ranks must agree on. It leaves out the files' input hashes, which
 * can differ from one machine to the next. */
static uint64_t hash_plan(const squall_dataset *dataset, squall_fields fields) {
  const squall_dataset_options *o = &dataset->options;
  const double numbers[] = {fields,
                            o->merge,
                            o->max_error,
                            o->analysis.remove_clutter,
                            o->analysis.storm_motion_m_s[0],
                            o->analysis.storm_motion_m_s[1],
                            o->advect,
                            o->advect_m_s[0],
                            o->advect_m_s[1],
                            (double)dataset->max_age_ms};
  uint64_t hash =
      sq_hash(SQ_HASH(SQ_HASH(SQ_HASH_START, numbers), dataset->catalog->choices), dataset->times,
              (size_t)dataset->info.step_count * sizeof *dataset->times);
  for (const sq_entry *e = dataset->catalog->entries;
       e < dataset->catalog->entries + dataset->catalog->entry_count; e++)
    hash = sq_hash(SQ_HASH(hash, e->part.first_ms), e->site.id, strlen(e->site.id));
  return hash;
}

static squall_status agree(sq_saving *s, squall_fields fields, const squall_team *team, task *tasks,
                           int *count, squall_job *job) {
  struct {
    uint64_t plan;
    squall_map map;
    int64_t count;
  } terms = {hash_plan(s->dataset, fields), s->map, 0};
  for (int step = 0; team->rank == 0 && step < s->dataset->info.step_count; step++) {
    tasks[terms.count] = (task){step, sq_unsaved_fields(s, step, fields)};
    terms.count += tasks[terms.count].fields != 0;
  }
  team->broadcast(team->user, &terms, sizeof terms);
  if (terms.plan != hash_plan(s->dataset, fields))
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: this rank has other files or options than rank 0",
                   squall_catalog_scan(s->dataset->catalog, 0).name);
  s->map = terms.map;
  *count = (int)terms.count;
  team->broadcast(team->user, tasks, (size_t)*count * sizeof *tasks);
  return sq_choose_gridder(s->dataset, job);
}

squall_status sq_save_together(sq_saving *s, squall_fields fields, const squall_team *team,
                               squall_job *job) {
  task *tasks = calloc((size_t)s->dataset->info.step_count, sizeof *tasks);
  partial_result partials[SQ_FIELD_SLOTS] = {0};
  int count = 0;
  squall_status status = tasks ? agree(s, fields, team, tasks, &count, job) : SQ_NO_MEMORY(job);
  int done = 0;
  for (; status == SQUALL_OK && count - done >= team->size; done += team->size)
    status = take_a_step_each(s, team, tasks + done, job);
  for (; status == SQUALL_OK && done < count; done++) {
    status = split_step(s, team, tasks[done], partials, job);
    reset(partials);
  }
  s->dataset->region = SQ_WHOLE_EARTH;
  free(tasks);
  return status;
}
