/* What the benchmarks' C programs share. */
#ifndef SQ_BENCH_TOOL_H
#define SQ_BENCH_TOOL_H

#include "base/base.h"
#include "squall/dataset.h"
#include "squall/palette.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static squall_job job;

static inline void require(bool condition) {
  if (condition)
    return;
  fprintf(stderr, "bench tool: failed. %s\n", job.message);
  exit(1);
}

static inline double status_mb(const char *key) {
  FILE *file = fopen("/proc/self/status", "r");
  require(file);
  double kb = 0;
  for (char line[200]; fgets(line, sizeof line, file);)
    kb = strncmp(line, key, strlen(key)) == 0 ? strtod(line + strlen(key), NULL) : kb;
  fclose(file);
  return kb * 1024 / 1e6;
}

static inline squall_tree *open_tree(const char *path) {
  squall_dataset *dataset;
  squall_tree *trees[SQUALL_FIELD_COUNT];
  require(squall_dataset_open(&path, 1, &(squall_dataset_options){0}, &dataset, &job) == SQUALL_OK);
  require(squall_dataset_trees(dataset, 0, 1U << SQUALL_REFLECTIVITY, trees, &job) == SQUALL_OK);
  squall_dataset_close(dataset);
  return trees[SQUALL_REFLECTIVITY];
}

static inline squall_transfer benchmark_transfer(float rgba[4 * SQUALL_PALETTE_SAMPLES]) {
  squall_palette palette = squall_palette_for(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS);
  const squall_opacity_point points[] = {{0, 0}, {10, 0}, {30, 0.05}, {50, 0.5}, {80, 0.9}};
  memcpy(palette.opacities, points, sizeof points);
  palette.opacity_count = SQ_COUNT(points);
  squall_transfer transfer = squall_palette_transfer(&palette, rgba);
  transfer.unit_distance = 2;
  return transfer;
}

#endif
