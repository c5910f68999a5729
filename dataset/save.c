/* Grids a dataset into a store on disk. */
#include "dataset/save.h"

#include "grid/info.h"

#include <stdio.h>
#include <stdlib.h>

static int compare_heads(const void *left, const void *right) {
  const squall_tree_info *a = &((const sq_head *)left)->info, *b = &((const sq_head *)right)->info;
  return a->time_ms != b->time_ms ? SQ_ORDER(a->time_ms, b->time_ms) : strcmp(a->field, b->field);
}

squall_status sq_saving_begin(sq_saving *s, squall_fields to_check, squall_job *job) {
  SQ_TRY((to_check ? sq_store_list_all : sq_store_list)(s->store, &s->old, &s->old_count, job));
  size_t first = 0;
  while (first < s->old_count && s->old[first].damaged)
    first++;
  const squall_tree_info *sound = first < s->old_count ? &s->old[first].info : NULL;
  if (sound && !sq_is_radar(sound))
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: radar and other volumes cannot share a store",
                   sq_store_name(s->store));
  s->map = sound ? sound->map : s->dataset->info.map; /* All the times of a store have one map. */
  return to_check ? sq_find_damage(s, to_check, job) : SQUALL_OK;
}

const sq_head *sq_saved_tree(const sq_saving *s, int step, squall_field field) {
  sq_head wanted = {.info.time_ms = s->dataset->times[step]};
  snprintf(wanted.info.field, sizeof wanted.info.field, "%s", squall_field_name(field));
  return s->old_count ? bsearch(&wanted, s->old, s->old_count, sizeof wanted, compare_heads) : NULL;
}

squall_fields sq_unsaved_fields(sq_saving *s, int step, squall_fields fields) {
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    const sq_head *old = fields & 1U << field ? sq_saved_tree(s, step, field) : NULL;
    if (old && !old->damaged && old->recipe == sq_recipe(s->dataset, step, field, &s->map)) {
      fields &= ~(1U << field);
      s->found |= 1U << field;
      s->report->up_to_date++;
    }
  }
  return fields;
}

squall_status sq_commit_step(sq_saving *s, int step, const sq_head *heads, squall_job *job) {
  squall_fields made = 0;
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++)
    made |= (squall_fields)(heads[field].id != 0) << field;
  if (made)
    SQ_TRY(sq_store_commit(s->store, job));
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++)
    if (made & 1U << field)
      ++*(sq_saved_tree(s, step, field) ? &s->report->replaced : &s->report->added);
  s->found |= made;
  return SQUALL_OK;
}

typedef struct {
  squall_job *outer;
  int step, steps;
} counter;

static bool count_steps(void *user, const char *stage, double fraction) {
  const counter *c = user;
  char text[100];
  snprintf(text, sizeof text, "%s %d/%d", stage, c->step + 1, c->steps);
  return !c->outer->progress ||
         c->outer->progress(c->outer->user, c->steps > 1 ? text : stage, fraction);
}

squall_status sq_save_step(sq_saving *s, int step, squall_fields fields, sq_tile_cache *tile_caches,
                           squall_job *job) {
  if (!fields)
    return SQUALL_OK;
  sq_store *stores[SQ_FIELD_SLOTS];
  sq_head heads[SQ_FIELD_SLOTS];
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++)
    stores[field] = s->store;
  squall_job own = {.threads = job->threads,
                    .progress = count_steps,
                    .user = &(counter){job, step, s->dataset->info.step_count}};
  squall_status status =
      sq_build_step(s->dataset, step, fields, &s->map, stores, heads, tile_caches, false, &own);
  if (status == SQUALL_OK)
    status = sq_commit_step(s, step, heads, &own);
  sq_notes_give(&s->dataset->notes, job);
  return status == SQUALL_OK ? status : SQ_FAIL(job, status, "%s", own.message);
}

squall_status sq_saving_end(const sq_saving *s, squall_fields fields, squall_job *job) {
  const char *name = squall_catalog_scan(s->dataset->catalog, 0).name;
  const char *others = squall_catalog_count(s->dataset->catalog) > 1 ? " and the other files" : "";
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    if (!(fields & ~s->found & 1U << field))
      continue;
    sq_set_message(job, "%s%s: there is no %s", name, others, squall_field_name(field));
    if (!s->found)
      return SQUALL_BAD_INPUT;
    sq_warn(job, "%s", job->message);
  }
  return SQUALL_OK;
}
