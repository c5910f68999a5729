/* The splats of a frame, and for each pane of the picture a list of those that touch it. */
#ifndef SQ_SHEET_H
#define SQ_SHEET_H

#include "splat/project.h"

#include <stdatomic.h>

/* Threads take room a run at a time. Runs are put in order afterwards, so that the picture does not
 * depend on the threads. */
enum { SQ_RUN = 512 };

/* Gates are mostly taller than wide. */
enum { SQ_PANE_WIDTH = 32, SQ_PANE_HEIGHT = 64 };

typedef struct {
  uint32_t task, first, count;
} sq_run;

/* Starts zeroed. */
typedef struct {
  sq_splat *splats;
  sq_spot *spots;
  sq_run *runs;
  size_t run_capacity, budget;
  atomic_size_t run_count, splat_count;

  int columns, rows;
  uint64_t *entries; /* the depth as a float, and then the splat */
  size_t *starts;    /* pane i has the entries from starts[i] to starts[i + 1] */
  size_t *cursors;
  size_t capacities[3];
  int pixels[4]; /* outside which there is none */
} sq_sheet;

/* Empties it, and makes room for `budget` splats from so many tasks. False if out of memory. */
bool sq_sheet_begin(sq_sheet *sheet, size_t budget, size_t tasks);

/* What a task adds to a sheet. Starts with only the first three set. */
typedef struct {
  sq_sheet *sheet;
  const sq_projector *projector;
  uint32_t task;
  sq_run *run;
  sq_batch batch;
} sq_pen;

/* Empties the batch into the sheet. Both return false if that is over its budget. */
bool sq_pen_flush(sq_pen *pen);

SQ_INLINE bool sq_pen_add(sq_pen *pen, const float at[3], const sq_axes *axes, float volume,
                          const float shade[4]) {
  sq_batch_add(&pen->batch, at, axes, volume, shade);
  return pen->batch.count < SQ_BATCH || sq_pen_flush(pen);
}

/* Makes the lists, in no order of depth. */
squall_status sq_sheet_bin(sq_sheet *sheet, int width, int height, squall_job *job);

void sq_sheet_free(sq_sheet *sheet);

#endif
