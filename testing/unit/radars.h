/* Three simulated radars that overlap, and their mosaic. */
#ifndef SQ_RADARS_H
#define SQ_RADARS_H

#include "pictures.h"

#include "squall/dataset.h"
#include "squall/simulate.h"

#include <unistd.h>

typedef struct {
  char names[3][40];
  const char *paths[3];
  int count;
} radars;

static inline void simulate(radars *r, int count, int cuts, double range_km, bool layer) {
  static const char *const sites[] = {"KTLX", "KOUN", "KCRI"};
  squall_weather weather = {"KTLX", 1000000000, {0, 0}, 2, (double[]){-6, 5, 22, -14}, layer};
  squall_job job = {0};
  r->count = count;
  for (int i = 0; i < count; i++) {
    squall_scan_plan plan = {sites[i], weather.time_ms, 21, false, cuts, range_km, SQUALL_PLAIN};
    snprintf(r->names[i], sizeof r->names[i], "radar.%d.%d", (int)getpid(), i);
    r->paths[i] = r->names[i];
    assert_ok(job, squall_simulate(&weather, &plan, r->paths[i], &job));
  }
}

static inline void remove_files(const radars *r) {
  for (int i = 0; i < r->count; i++)
    unlink(r->paths[i]);
}

static inline squall_status grid(const radars *r, squall_dataset_options options,
                                 squall_field field, squall_tree **tree, squall_job *job) {
  squall_dataset *dataset;
  squall_tree *trees[SQUALL_FIELD_COUNT];
  assert_ok(*job, squall_dataset_open(r->paths, r->count, &options, &dataset, job));
  squall_status status = squall_dataset_trees(dataset, 0, 1U << field, trees, job);
  squall_dataset_close(dataset);
  *tree = trees[field];
  return status;
}

static inline squall_tree *tree_of_one_radar(void) {
  radars r;
  simulate(&r, 1, 11, 40, false);
  squall_job job = {0};
  squall_tree *tree;
  assert_ok(job, grid(&r, (squall_dataset_options){.backend = SQUALL_BACKEND_CPU},
                      SQUALL_REFLECTIVITY, &tree, &job));
  remove_files(&r);
  return tree;
}

#endif
