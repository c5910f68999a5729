/* Grids a dataset into a store on disk, a step to a transaction. */
#include "dataset/dataset.h"
#include "hybrid/shelf.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct {
  squall_dataset *dataset;
  sq_store *store;
  sq_head *old;
  size_t old_count;
  squall_map map;
  squall_fields found;
  squall_save_report *report;
  squall_job *outer;
  int step;
} saving;

static int compare_heads(const void *left, const void *right) {
  const squall_tree_info *a = &((const sq_head *)left)->info, *b = &((const sq_head *)right)->info;
  return a->time_ms != b->time_ms ? SQ_ORDER(a->time_ms, b->time_ms) : strcmp(a->field, b->field);
}

static const sq_head *find_old(const saving *s, squall_field field) {
  sq_head wanted = {.info.time_ms = s->dataset->times[s->step]};
  snprintf(wanted.info.field, sizeof wanted.info.field, "%s", squall_field_name(field));
  return s->old_count ? bsearch(&wanted, s->old, s->old_count, sizeof wanted, compare_heads) : NULL;
}

static bool count_steps(void *user, const char *stage, double fraction) {
  const saving *s = user;
  char text[100];
  int steps = s->dataset->info.step_count;
  snprintf(text, sizeof text, "%s %d/%d", stage, s->step + 1, steps);
  return !s->outer->progress ||
         s->outer->progress(s->outer->user, steps > 1 ? text : stage, fraction);
}

static squall_status save_step(saving *s, squall_fields fields, squall_job *job) {
  sq_store *stores[SQUALL_FIELD_COUNT];
  sq_head heads[SQUALL_FIELD_COUNT];
  for (squall_field field = 0; field < SQUALL_FIELD_COUNT; field++) {
    const sq_head *old = fields & 1U << field ? find_old(s, field) : NULL;
    stores[field] = s->store;
    if (old && old->recipe == sq_recipe(s->dataset, s->step, field, &s->map)) {
      fields &= ~(1U << field);
      s->found |= 1U << field;
      s->report->up_to_date++;
    }
  }
  if (!fields)
    return SQUALL_OK;
  SQ_TRY(sq_build_step(s->dataset, s->step, fields, &s->map, stores, heads, false, job));
  squall_fields made = 0;
  for (squall_field field = 0; field < SQUALL_FIELD_COUNT; field++)
    made |= (squall_fields)(heads[field].id != 0) << field;
  if (made)
    SQ_TRY(sq_store_commit(s->store, job));
  for (squall_field field = 0; field < SQUALL_FIELD_COUNT; field++)
    if (made & 1U << field)
      ++*(find_old(s, field) ? &s->report->replaced : &s->report->added);
  s->found |= made;
  return SQUALL_OK;
}

static squall_status save(saving *s, squall_fields fields, squall_job *job) {
  SQ_TRY(sq_store_list(s->store, &s->old, &s->old_count, job));
  if (s->old_count > 0 && s->old->info.source_count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: radar and other volumes cannot share a store",
                   sq_store_name(s->store));
  s->map = s->old_count > 0 ? s->old->info.map : s->dataset->info.map; /* one frame for all times */
  squall_job own = {.threads = job->threads, .progress = count_steps, .user = s};
  for (; s->step < s->dataset->info.step_count; s->step++) {
    squall_status status = save_step(s, fields, &own);
    sq_notes_give(&s->dataset->notes, job);
    if (status != SQUALL_OK)
      return SQ_FAIL(job, status, "%s", own.message);
  }
  const char *name = squall_catalog_scan(s->dataset->catalog, 0).name;
  const char *others = squall_catalog_count(s->dataset->catalog) > 1 ? " and the other files" : "";
  for (squall_field field = 0; field < SQUALL_FIELD_COUNT; field++) {
    if (!(fields & ~s->found & 1U << field))
      continue;
    sq_set_message(job, "%s%s: there is no %s", name, others, squall_field_name(field));
    if (!s->found)
      return SQUALL_BAD_INPUT;
    sq_warn(job, "%s", job->message);
  }
  return SQUALL_OK;
}

squall_status squall_dataset_save(squall_dataset *dataset, const char *path, squall_fields fields,
                                  squall_save_report *report, squall_job *job) {
  *report = (squall_save_report){0};
  if (dataset->store)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: this is a store already. Build from radar files.",
                   sq_store_name(dataset->store));
  saving s = {.dataset = dataset, .report = report, .outer = job};
  SQ_TRY(sq_store_edit(path, &s.store, job));
  squall_status status = save(&s, fields, job);
  report->on_gpu = dataset->gridder && !sq_gridder_fault(dataset->gridder);
  snprintf(report->backend_note, sizeof report->backend_note, "%s", dataset->why_not);
  free(s.old);
  sq_store_release(s.store);
  return status;
}

squall_status squall_store_add_dataset(squall_store *store, squall_dataset *dataset,
                                       squall_fields fields, squall_entry *entry, squall_job *job) {
  squall_entry all = {.hybrid = entry->hybrid};
  bool found = false;
  for (int step = 0; step < dataset->info.step_count; step++) {
    squall_tree *trees[SQUALL_FIELD_COUNT];
    squall_status status = squall_dataset_trees(dataset, step, fields, trees, job);
    for (int field = 0; field < SQUALL_FIELD_COUNT; field++) {
      squall_entry own = {.hybrid = entry->hybrid};
      if (status == SQUALL_OK && trees[field])
        status = squall_store_add_tree(store, trees[field], &own, job);
      found |= trees[field] != NULL;
      sq_sum_entry(&all, &own);
      squall_tree_release(trees[field]);
    }
    SQ_TRY(status);
  }
  *entry = all;
  return found ? SQUALL_OK
               : SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: it has none of these fields",
                         dataset->store ? sq_store_name(dataset->store)
                                        : squall_catalog_scan(dataset->catalog, 0).name);
}
