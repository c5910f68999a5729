/* Binning counts each screen tile's splats and then places them, with the runs split among threads.
 */
#include "splat/bins.h"

#include "base/cpu.h"

#include <stdlib.h>

enum { MOST_PARTS = 16 };

bool sq_splat_bins_begin(sq_splat_bins *bins, size_t budget, size_t tasks) {
  size_t runs = budget / (SQ_RUN - SQ_BATCH) + 2 * tasks + 2;
  bins->budget = budget;
  bins->run_count = bins->splat_count = 0;
  if (runs <= bins->run_capacity)
    return true;
  runs += runs / 8;
  free(bins->splats);
  free(bins->spots);
  free(bins->runs);
  bins->splats = sq_allocate_large(runs * SQ_RUN * sizeof *bins->splats);
  bins->spots = sq_allocate_large(runs * SQ_RUN * sizeof *bins->spots);
  bins->runs = malloc(runs * sizeof *bins->runs);
  bins->run_capacity = bins->splats && bins->spots && bins->runs ? runs : 0;
  return bins->run_capacity > 0;
}

bool sq_flush_splats(sq_splat_writer *writer) {
  sq_splat_bins *bins = writer->bins;
  if (writer->batch.count > 0 && bins->splat_count <= bins->budget) {
    if (!writer->run || writer->run->count > SQ_RUN - SQ_BATCH) {
      size_t index = bins->run_count++;
      writer->run = &bins->runs[index];
      *writer->run = (sq_run){writer->task, (uint32_t)(index * SQ_RUN), 0};
    }
    const uint32_t next = writer->run->first + writer->run->count;
    const int count =
        sq_project(writer->projector, &writer->batch, bins->splats + next, bins->spots + next);
    writer->run->count += (uint32_t)count;
    bins->splat_count += (size_t)count;
  }
  writer->batch.count = 0;
  return bins->splat_count <= bins->budget;
}

typedef struct {
  sq_splat_bins *bins;
  size_t parts;
  bool placing;
} binning;

static squall_status bin_task(void *context, size_t part, int thread, squall_job *job) {
  (void)thread, (void)job;
  const binning *b = context;
  const sq_splat_bins *s = b->bins;
  const size_t runs = s->run_count, columns = (size_t)s->columns;
  size_t *cursors = s->cursors + part * columns * (size_t)s->rows;
  uint64_t *entries = b->placing ? s->entries : NULL;
  for (size_t r = runs * part / b->parts; r < runs * (part + 1) / b->parts; r++)
    for (uint32_t i = s->runs[r].first, end = i + s->runs[r].count; i < end; i++) {
      const sq_spot spot = s->spots[i];
      uint32_t depth;
      memcpy(&depth, &spot.depth, sizeof depth);
      for (size_t y = spot.pixels[2] / SQ_SPLAT_TILE_HEIGHT;
           y <= spot.pixels[3] / SQ_SPLAT_TILE_HEIGHT; y++)
        for (size_t x = spot.pixels[0] / SQ_SPLAT_TILE_WIDTH;
             x <= spot.pixels[1] / SQ_SPLAT_TILE_WIDTH; x++) {
          size_t place = cursors[y * columns + x]++;
          if (entries)
            entries[place] = (uint64_t)depth << 32 | i;
        }
    }
  return SQUALL_OK;
}

static int compare_runs(const void *left, const void *right) {
  const sq_run *a = left, *b = right;
  return a->task != b->task ? SQ_ORDER(a->task, b->task) : SQ_ORDER(a->first, b->first);
}

squall_status sq_splat_bins_fill(sq_splat_bins *bins, int width, int height, squall_job *job) {
  bins->columns = (width + SQ_SPLAT_TILE_WIDTH - 1) / SQ_SPLAT_TILE_WIDTH;
  bins->rows = (height + SQ_SPLAT_TILE_HEIGHT - 1) / SQ_SPLAT_TILE_HEIGHT;
  const size_t screen_tiles = (size_t)bins->columns * (size_t)bins->rows;
  binning b = {bins, (size_t)SQ_MIN(sq_thread_count(job), MOST_PARTS), false};
  if (!SQ_RESERVE(bins->starts, bins->capacities[0], screen_tiles + 1) ||
      !SQ_RESERVE(bins->cursors, bins->capacities[1], screen_tiles * b.parts))
    return SQ_NO_MEMORY(job);
  qsort(bins->runs, bins->run_count, sizeof *bins->runs, compare_runs);
  memset(bins->cursors, 0, screen_tiles * b.parts * sizeof *bins->cursors);
  SQ_TRY(sq_parallel(job, NULL, b.parts, bin_task, &b));
  size_t total = 0;
  int *box = memcpy(bins->pixels, (int[]){width, -1, height, -1}, sizeof bins->pixels);
  for (size_t screen_tile = 0; screen_tile < screen_tiles; screen_tile++) {
    bins->starts[screen_tile] = total;
    for (size_t part = 0; part < b.parts; part++) {
      size_t own = bins->cursors[part * screen_tiles + screen_tile];
      bins->cursors[part * screen_tiles + screen_tile] = total;
      total += own;
    }
    if (total == bins->starts[screen_tile])
      continue;
    int x = (int)screen_tile % bins->columns * SQ_SPLAT_TILE_WIDTH,
        y = (int)screen_tile / bins->columns * SQ_SPLAT_TILE_HEIGHT;
    box[0] = SQ_MIN(box[0], x);
    box[1] = SQ_MAX(box[1], SQ_MIN(x + SQ_SPLAT_TILE_WIDTH, width) - 1);
    box[2] = SQ_MIN(box[2], y);
    box[3] = SQ_MIN(y + SQ_SPLAT_TILE_HEIGHT, height) - 1;
  }
  bins->starts[screen_tiles] = total;
  if (total > bins->capacities[2]) {
    free(bins->entries);
    bins->entries = sq_allocate_large((total + total / 4) * sizeof *bins->entries);
    bins->capacities[2] = bins->entries ? total + total / 4 : 0;
    if (!bins->entries)
      return SQ_NO_MEMORY(job);
  }
  b.placing = true;
  return total > 0 ? sq_parallel(job, NULL, b.parts, bin_task, &b) : SQUALL_OK;
}

void sq_splat_bins_free(sq_splat_bins *bins) {
  free(bins->splats);
  free(bins->spots);
  free(bins->runs);
  free(bins->entries);
  free(bins->starts);
  free(bins->cursors);
}
