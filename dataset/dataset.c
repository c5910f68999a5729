/* Hands out the trees of a dataset's steps, and works one step ahead. */
#include "dataset/dataset.h"

#include "base/threads.h"
#include "tree/open.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

squall_dataset_info squall_dataset_describe(const squall_dataset *dataset) {
  return dataset->info;
}

bool squall_dataset_has_changed(squall_dataset *dataset) {
  return dataset->store && sq_store_hold(dataset->store);
}

void squall_dataset_let_go(squall_dataset *dataset) {
  if (dataset->store)
    sq_store_let_go(dataset->store);
}

int64_t squall_dataset_time(const squall_dataset *dataset, int step) {
  return dataset->times[step];
}

int squall_dataset_nearest(const squall_dataset *dataset, int64_t time_ms) {
  int step = 0;
  while (step + 1 < dataset->info.step_count &&
         time_ms > (dataset->times[step] + dataset->times[step + 1]) / 2)
    step++;
  return step;
}

static const sq_head *find_head(const squall_dataset *dataset, int step, squall_field field) {
  size_t low = 0;
  for (size_t high = dataset->head_count; low < high;) {
    size_t middle = (low + high) / 2;
    if (dataset->heads[middle].info.time_ms < dataset->times[step])
      low = middle + 1;
    else
      high = middle;
  }
  for (; low < dataset->head_count && dataset->heads[low].info.time_ms == dataset->times[step];
       low++)
    if (strcmp(dataset->heads[low].info.field, squall_field_name(field)) == 0)
      return &dataset->heads[low];
  return NULL;
}

bool squall_dataset_stored(const squall_dataset *dataset, int step, squall_field field,
                           squall_tree_info *info) {
  const sq_head *head = find_head(dataset, step, field);
  if (head)
    *info = head->info;
  return head != NULL;
}

static squall_status get_trees(squall_dataset *dataset, int step, squall_fields fields,
                               squall_tree **trees, bool keep, squall_job *job) {
  squall_status status =
      dataset->store ? SQUALL_OK : sq_step_trees(dataset, step, fields, trees, keep, job);
  for (squall_field field = 0; status == SQUALL_OK && field < SQ_FIELD_SLOTS; field++) {
    const sq_head *head = fields & 1U << field ? find_head(dataset, step, field) : NULL;
    if (head)
      status = sq_tree_open(dataset->store, head, &trees[field], job);
  }
  if (status != SQUALL_OK)
    sq_release_trees(trees);
  return status;
}

static bool keep_working(void *user, const char *stage, double fraction) {
  (void)stage;
  sq_ahead *ahead = user;
  ahead->fraction = fraction;
  return !ahead->cancelled;
}

static void *work_ahead(void *context) {
  squall_dataset *dataset = context;
  sq_ahead *ahead = &dataset->ahead;
  squall_job job = {.progress = keep_working, .user = ahead};
  ahead->status = get_trees(dataset, ahead->step, ahead->fields, ahead->trees, false, &job);
  ahead->done = true;
  return NULL;
}

static void stop_ahead(sq_ahead *ahead) {
  if (!ahead->running)
    return;
  ahead->cancelled = true;
  pthread_join(ahead->thread, NULL);
  sq_release_trees(ahead->trees);
  ahead->running = false;
}

void squall_dataset_prepare(squall_dataset *dataset, int step, squall_fields fields) {
  sq_ahead *ahead = &dataset->ahead;
  if (ahead->running && ahead->step == step && ahead->fields == fields)
    return;
  stop_ahead(ahead);
  if (step < 0 || step >= dataset->info.step_count)
    return;
  ahead->step = step;
  ahead->fields = fields;
  ahead->done = ahead->cancelled = false;
  ahead->running = sq_start_thread(&ahead->thread, work_ahead, dataset);
}

/* Takes the trees that were prepared in the background, or else makes them now. */
static squall_status take_trees(squall_dataset *dataset, int step, squall_fields fields,
                                squall_tree **trees, squall_job *job) {
  if (step < 0 || step >= dataset->info.step_count)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no time step %d", step);
  sq_ahead *ahead = &dataset->ahead;
  bool prepared = ahead->running && ahead->step == step && ahead->fields == fields;
  for (; prepared && !ahead->done; usleep(5000))
    SQ_TRY(sq_report(job, "Gridding", ahead->fraction));
  /* A step that failed is built again here, so that the caller gets the message. */
  prepared = prepared && ahead->status == SQUALL_OK;
  for (int field = 0; prepared && field < SQ_FIELD_SLOTS; field++)
    trees[field] = ahead->trees[field] ? squall_tree_retain(ahead->trees[field]) : NULL;
  stop_ahead(ahead);
  squall_status status = prepared ? SQUALL_OK : get_trees(dataset, step, fields, trees, true, job);
  sq_notes_give(&dataset->notes, job);
  return status;
}

squall_status squall_dataset_trees_within(int count, squall_dataset *dataset, int step,
                                          squall_fields fields, squall_tree **trees,
                                          squall_job *job) {
  squall_tree *all[SQ_FIELD_SLOTS] = {NULL};
  for (int field = SQ_MAX(count, 0); field < SQ_FIELD_SLOTS; field++)
    fields &= ~(1U << field);
  const squall_status status = take_trees(dataset, step, fields, all, job);
  for (int field = 0; field < count; field++)
    trees[field] = field < SQ_FIELD_SLOTS ? all[field] : NULL;
  return status;
}

squall_status(squall_dataset_trees)(squall_dataset *dataset, int step, squall_fields fields,
                                    squall_tree *trees[SQUALL_FIELD_COUNT], squall_job *job) {
  return squall_dataset_trees_within(SQ_FIELDS_OF_RELEASE_1, dataset, step, fields, trees, job);
}

void squall_dataset_close(squall_dataset *dataset) {
  if (!dataset)
    return;
  stop_ahead(&dataset->ahead);
  sq_store_release(dataset->store);
  squall_catalog_close(dataset->catalog);
  squall_volume_destroy(dataset->kept);
  sq_gridder_destroy(dataset->gridder);
  sq_notes_free(&dataset->notes);
  free(dataset->heads);
  free(dataset->sites);
  free(dataset->times);
  free(dataset->scans);
  free(dataset->cache_folder);
  free(dataset);
}
