/* Binning counts each pane's splats and then places them, with the runs split among threads. */
#include "splat/bins.h"

#include "base/cpu.h"

#include <stdlib.h>

enum { MOST_SHARES = 16 };

bool sq_sheet_begin(sq_sheet *sheet, size_t budget, size_t tasks) {
  size_t runs = budget / (SQ_RUN - SQ_BATCH) + 2 * tasks + 2;
  sheet->budget = budget;
  sheet->run_count = sheet->splat_count = 0;
  if (runs <= sheet->run_capacity)
    return true;
  runs += runs / 8;
  free(sheet->splats);
  free(sheet->spots);
  free(sheet->runs);
  sheet->splats = sq_allocate_large(runs * SQ_RUN * sizeof *sheet->splats);
  sheet->spots = sq_allocate_large(runs * SQ_RUN * sizeof *sheet->spots);
  sheet->runs = malloc(runs * sizeof *sheet->runs);
  sheet->run_capacity = sheet->splats && sheet->spots && sheet->runs ? runs : 0;
  return sheet->run_capacity > 0;
}

bool sq_pen_flush(sq_pen *pen) {
  sq_sheet *sheet = pen->sheet;
  if (pen->batch.count > 0 && sheet->splat_count <= sheet->budget) {
    if (!pen->run || pen->run->count > SQ_RUN - SQ_BATCH) {
      size_t index = sheet->run_count++;
      pen->run = &sheet->runs[index];
      *pen->run = (sq_run){pen->task, (uint32_t)(index * SQ_RUN), 0};
    }
    const uint32_t next = pen->run->first + pen->run->count;
    const int count =
        sq_project(pen->projector, &pen->batch, sheet->splats + next, sheet->spots + next);
    pen->run->count += (uint32_t)count;
    sheet->splat_count += (size_t)count;
  }
  pen->batch.count = 0;
  return sheet->splat_count <= sheet->budget;
}

typedef struct {
  sq_sheet *sheet;
  size_t shares;
  bool placing;
} binning;

static squall_status bin_task(void *context, size_t share, int thread, squall_job *job) {
  (void)thread, (void)job;
  const binning *b = context;
  const sq_sheet *s = b->sheet;
  const size_t runs = s->run_count, columns = (size_t)s->columns;
  size_t *cursors = s->cursors + share * columns * (size_t)s->rows;
  uint64_t *entries = b->placing ? s->entries : NULL;
  for (size_t r = runs * share / b->shares; r < runs * (share + 1) / b->shares; r++)
    for (uint32_t i = s->runs[r].first, end = i + s->runs[r].count; i < end; i++) {
      const sq_spot spot = s->spots[i];
      uint32_t depth;
      memcpy(&depth, &spot.depth, sizeof depth);
      for (size_t y = spot.pixels[2] / SQ_PANE_HEIGHT; y <= spot.pixels[3] / SQ_PANE_HEIGHT; y++)
        for (size_t x = spot.pixels[0] / SQ_PANE_WIDTH; x <= spot.pixels[1] / SQ_PANE_WIDTH; x++) {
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

squall_status sq_sheet_bin(sq_sheet *sheet, int width, int height, squall_job *job) {
  sheet->columns = (width + SQ_PANE_WIDTH - 1) / SQ_PANE_WIDTH;
  sheet->rows = (height + SQ_PANE_HEIGHT - 1) / SQ_PANE_HEIGHT;
  const size_t panes = (size_t)sheet->columns * (size_t)sheet->rows;
  binning b = {sheet, (size_t)SQ_MIN(sq_thread_count(job), MOST_SHARES), false};
  if (!SQ_RESERVE(sheet->starts, sheet->capacities[0], panes + 1) ||
      !SQ_RESERVE(sheet->cursors, sheet->capacities[1], panes * b.shares))
    return SQ_NO_MEMORY(job);
  qsort(sheet->runs, sheet->run_count, sizeof *sheet->runs, compare_runs);
  memset(sheet->cursors, 0, panes * b.shares * sizeof *sheet->cursors);
  SQ_TRY(sq_parallel(job, NULL, b.shares, bin_task, &b));
  size_t total = 0;
  int *box = memcpy(sheet->pixels, (int[]){width, -1, height, -1}, sizeof sheet->pixels);
  for (size_t pane = 0; pane < panes; pane++) {
    sheet->starts[pane] = total;
    for (size_t share = 0; share < b.shares; share++) {
      size_t own = sheet->cursors[share * panes + pane];
      sheet->cursors[share * panes + pane] = total;
      total += own;
    }
    if (total == sheet->starts[pane])
      continue;
    int x = (int)pane % sheet->columns * SQ_PANE_WIDTH,
        y = (int)pane / sheet->columns * SQ_PANE_HEIGHT;
    box[0] = SQ_MIN(box[0], x);
    box[1] = SQ_MAX(box[1], SQ_MIN(x + SQ_PANE_WIDTH, width) - 1);
    box[2] = SQ_MIN(box[2], y);
    box[3] = SQ_MIN(y + SQ_PANE_HEIGHT, height) - 1;
  }
  sheet->starts[panes] = total;
  if (total > sheet->capacities[2]) {
    free(sheet->entries);
    sheet->entries = sq_allocate_large((total + total / 4) * sizeof *sheet->entries);
    sheet->capacities[2] = sheet->entries ? total + total / 4 : 0;
    if (!sheet->entries)
      return SQ_NO_MEMORY(job);
  }
  b.placing = true;
  return total > 0 ? sq_parallel(job, NULL, b.shares, bin_task, &b) : SQUALL_OK;
}

void sq_sheet_free(sq_sheet *sheet) {
  free(sheet->splats);
  free(sheet->spots);
  free(sheet->runs);
  free(sheet->entries);
  free(sheet->starts);
  free(sheet->cursors);
}
