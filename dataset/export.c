/* The public calls that write a whole dataset into a store, alone or with a team of ranks. */
#include "dataset/team.h"

#include "ingest/add.h"

#include <stdio.h>
#include <stdlib.h>

static squall_status save(sq_saving *s, const char *path, squall_fields fields,
                          const squall_team *team, squall_job *job) {
  const bool leads = !team || team->rank == 0;
  if (leads) {
    SQ_TRY(sq_store_edit(path, &s->store, job));
    const squall_status status = sq_saving_begin(s, fields, job);
    for (int step = 0; status == SQUALL_CANCELLED && step < s->dataset->info.step_count; step++)
      sq_unsaved_fields(s, step, fields); /* The report still says what the store has. */
    SQ_TRY(status);
  }
  if (team)
    SQ_TRY(sq_save_together(s, fields, team, job));
  for (int step = 0; !team && step < s->dataset->info.step_count; step++)
    SQ_TRY(sq_save_step(s, step, sq_unsaved_fields(s, step, fields), NULL, job));
  return leads ? sq_saving_end(s, fields, job) : SQUALL_OK;
}

squall_status squall_dataset_save_together(squall_dataset *dataset, const char *path,
                                           squall_fields fields, const squall_team *team,
                                           squall_save_report *report, squall_job *job) {
  *report = (squall_save_report){.backend = "cpu"};
  if (dataset->store)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: this is a store already. Build from radar files.",
                   sq_store_name(dataset->store));
  sq_saving s = {.dataset = dataset, .report = report};
  squall_status status = save(&s, path, fields, team && team->size > 1 ? team : NULL, job);
  const sq_gridder_report gridded = sq_gridder_describe(dataset->gridder);
  report->on_gpu = gridded.on_gpu;
  report->backend = gridded.backend;
  snprintf(report->backend_note, sizeof report->backend_note, "%s", gridded.note);
  free(s.old);
  sq_store_release(s.store);
  return status;
}

squall_status squall_dataset_save(squall_dataset *dataset, const char *path, squall_fields fields,
                                  squall_save_report *report, squall_job *job) {
  return squall_dataset_save_together(dataset, path, fields, NULL, report, job);
}

squall_status squall_store_add_dataset(squall_store *store, squall_dataset *dataset,
                                       squall_fields fields, squall_entry *entry, squall_job *job) {
  squall_entry all = {.hybrid = entry->hybrid};
  bool found = false;
  for (int step = 0; step < dataset->info.step_count; step++) {
    squall_tree *trees[SQ_FIELD_SLOTS];
    squall_status status = sq_dataset_trees(dataset, step, fields, trees, job);
    for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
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
