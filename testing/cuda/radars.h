/* Three simulated radars that overlap, and the trees that a back end makes of them. */
#ifndef SQ_RADARS_H
#define SQ_RADARS_H

#include "../unit/pictures.h"

#include "squall/dataset.h"
#include "squall/simulate.h"
#include "tree/tree.h"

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

static inline void assert_same_tree(const squall_tree *a, const squall_tree *b) {
  sq_brick_reader readers[2] = {{0}};
  squall_job job = {0};
  assert_int_equal(a->head.node_count, b->head.node_count);
  assert_memory_equal(a->nodes, b->nodes, (size_t)a->head.node_count * sizeof *a->nodes);
  for (int32_t node = 0; node < a->head.node_count; node++) {
    assert_ok(job, sq_read_brick(&readers[0], a, node, &job));
    assert_ok(job, sq_read_brick(&readers[1], b, node, &job));
    assert_int_equal(memcmp(readers[0].codes, readers[1].codes, SQ_BRICK_VOXELS * 2UL), 0);
  }
  sq_brick_reader_free(&readers[0]);
  sq_brick_reader_free(&readers[1]);
}

static inline void count_warning(void *user, const char *message) {
  assert_non_null(strstr(message, "the GPU has failed"));
  ++*(int *)user;
}

#endif
