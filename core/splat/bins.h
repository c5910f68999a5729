/* The splat bins hold the splats of a frame, and for each screen tile a list of those that touch
 * it. */
#ifndef SQ_BINS_H
#define SQ_BINS_H

#include "splat/project.h"

#include <stdatomic.h>

/* Threads take room a run at a time. Runs are put in order afterwards, so that the picture does not
 * depend on the threads. */
enum { SQ_RUN = 512 };

/* The splatter's screen tiles are tall, since gates are mostly taller than wide. */
enum { SQ_SPLAT_TILE_WIDTH = 32, SQ_SPLAT_TILE_HEIGHT = 64 };

typedef struct {
  uint32_t task, first, count;
} sq_run;

/* New bins are all zeros. */
typedef struct {
  sq_splat *splats;
  sq_spot *spots;
  sq_run *runs;
  size_t run_capacity, budget;
  atomic_size_t run_count, splat_count;

  int columns, rows;
  uint64_t *entries; /* An entry is the splat's depth as a float, above its index. */
  size_t *starts;    /* Screen tile i has the entries from starts[i] up to starts[i + 1]. */
  size_t *cursors;
  size_t capacities[3];
  int pixels[4]; /* No splat lies outside these columns and rows. */
} sq_splat_bins;

/* Empties it, and makes room for `budget` splats from so many tasks. False if out of memory. */
bool sq_splat_bins_begin(sq_splat_bins *bins, size_t budget, size_t tasks);

/* A writer adds one task's splats to the bins. A new one has only its first three members set. */
typedef struct {
  sq_splat_bins *bins;
  const sq_projector *projector;
  uint32_t task;
  sq_run *run;
  sq_batch batch;
} sq_splat_writer;

/* Empties the batch into the splat bins. Both return false if that is over its budget. */
bool sq_flush_splats(sq_splat_writer *writer);

SQ_INLINE bool sq_write_splat(sq_splat_writer *writer, const float at[3], const sq_axes *axes,
                              float volume, const float shade[4]) {
  sq_batch_add(&writer->batch, at, axes, volume, shade);
  return writer->batch.count < SQ_BATCH || sq_flush_splats(writer);
}

/* Makes the lists, in no order of depth. */
squall_status sq_splat_bins_fill(sq_splat_bins *bins, int width, int height, squall_job *job);

void sq_splat_bins_free(sq_splat_bins *bins);

#endif
