/* Opens the one time step that a subcommand works on. */
#include "command.h"

#include "squall/time.h"

#include <stdio.h>

static squall_status open_step(session *s, squall_dataset **dataset) {
  squall_status status =
      squall_dataset_open(s->inputs, s->input_count, &s->dataset, dataset, &s->job);
  int steps = status == SQUALL_OK ? squall_dataset_describe(*dataset).step_count : 0;
  if (steps > 1) {
    snprintf(s->job.message, sizeof s->job.message,
             "using %s, the first of %d time steps. Choose another with --time.",
             squall_time_format(squall_dataset_time(*dataset, 0)).text, steps);
    warning(NULL, s->job.message);
  }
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

squall_status open_tree(session *s, squall_field field, squall_tree **tree) {
  squall_dataset *dataset;
  squall_tree *trees[SQUALL_FIELD_COUNT] = {NULL};
  squall_status status = open_step(s, &dataset);
  if (status == SQUALL_OK)
    status = squall_dataset_trees(dataset, 0, 1U << field, trees, &s->job);
  *tree = trees[field];
  return close_step(s, dataset, field, status, *tree);
}

squall_status open_cloud(session *s, squall_field field, double exaggeration, size_t pool_bytes,
                         squall_cloud **cloud) {
  squall_dataset *dataset;
  *cloud = NULL;
  squall_status status = open_step(s, &dataset);
  if (status == SQUALL_OK)
    status = squall_dataset_cloud(dataset, 0, field, exaggeration, pool_bytes, cloud, &s->job);
  return close_step(s, dataset, field, status, *cloud);
}
