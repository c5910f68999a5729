/* Opens the one time step that a subcommand works on. */
#include "command.h"

#include "squall/nrrd.h"
#include "squall/time.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

squall_status open_step(session *s, squall_dataset **dataset) {
  squall_status status =
      squall_dataset_open(s->inputs, s->input_count, &s->dataset, dataset, &s->job);
  int steps = status == SQUALL_OK ? squall_dataset_describe(*dataset).step_count : 0;
  if (steps > 1)
    warn("using %s, the first of %d time steps. Choose another with --time.",
         squall_time_format(squall_dataset_time(*dataset, 0)).text, steps);
  return status;
}

static squall_status close_step(session *s, squall_dataset *dataset, squall_field field,
                                squall_status status, bool found) {
  if (status == SQUALL_OK && !found) {
    snprintf(s->job.message, sizeof s->job.message, "%s%s: there is no %s at %s", s->inputs[0],
             s->input_count > 1 ? " and the other inputs" : "", squall_field_name(field),
             squall_time_format(squall_dataset_time(dataset, 0)).text);
    status = SQUALL_BAD_INPUT;
  }
  squall_dataset_close(dataset);
  return status;
}

squall_status add_volumes(session *s, squall_store *store, squall_entry *entry) {
  squall_entry own = {"Values", s->dataset.at_time ? s->dataset.time_ms : 0, entry->hybrid, 0, 0,
                      0};
  squall_status status = SQUALL_OK;
  for (int i = 0; status == SQUALL_OK && i < s->input_count; i++) {
    status = squall_store_add_nrrd(store, s->inputs[i], &own, &s->job);
    entry->points += own.points;
    entry->bytes += own.bytes;
    entry->max_error = fmax(entry->max_error, own.max_error);
  }
  return status;
}

static squall_status open_volume(session *s, squall_tree **tree) {
  const bool nrrd = squall_is_nrrd(s->inputs[0]);
  const int64_t time_ms = s->dataset.time_ms;
  s->dataset.at_time = false;
  squall_store *store;
  squall_status status =
      squall_store_open(nrrd ? NULL : s->inputs[0], SQUALL_STORE_READ, &store, &s->job);
  if (status == SQUALL_OK && nrrd)
    status = add_volumes(s, store, &(squall_entry){.hybrid = s->hybrid_given ? &s->hybrid : NULL});
  int best = 0;
  for (int i = 1; status == SQUALL_OK && i < squall_store_count(store); i++)
    if (llabs(squall_store_describe(store, i).time_ms - time_ms) <
        llabs(squall_store_describe(store, best).time_ms - time_ms))
      best = i;
  if (status == SQUALL_OK)
    status = squall_store_tree(store, best, tree, &s->job);
  squall_store_close(store);
  return status;
}

squall_status open_tree(session *s, squall_field field, squall_tree **tree) {
  *tree = NULL;
  if (s->command == &render_command &&
      (squall_is_nrrd(s->inputs[0]) ||
       (s->input_count == 1 && squall_is_volume_store(s->inputs[0]))))
    return open_volume(s, tree);
  squall_dataset *dataset;
  squall_tree *trees[SQ_FIELD_SLOTS] = {NULL};
  squall_status status = open_step(s, &dataset);
  if (status == SQUALL_OK)
    status = sq_dataset_trees(dataset, 0, 1U << field, trees, &s->job);
  *tree = trees[field];
  return close_step(s, dataset, field, status, *tree);
}

squall_status open_trees(session *s, const squall_field fields[2], squall_tree *trees[2]) {
  squall_dataset *dataset;
  squall_tree *all[SQ_FIELD_SLOTS] = {NULL};
  squall_status status = open_step(s, &dataset);
  if (status == SQUALL_OK)
    status = sq_dataset_trees(dataset, 0, 1U << fields[0] | 1U << fields[1], all, &s->job);
  trees[0] = all[fields[0]];
  trees[1] = all[fields[1]];
  return close_step(s, dataset, fields[trees[0] != NULL], status, trees[0] && trees[1]);
}

squall_status open_cloud(session *s, squall_field field, const squall_cloud_options *options,
                         squall_cloud **cloud) {
  squall_dataset *dataset;
  *cloud = NULL;
  squall_status status = open_step(s, &dataset);
  if (status == SQUALL_OK)
    status = squall_dataset_cloud(dataset, 0, field, options, cloud, &s->job);
  return close_step(s, dataset, field, status, *cloud);
}
