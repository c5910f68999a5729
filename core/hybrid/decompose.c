/* A tile brings its own margin, so its small volume and its points come from one reading. A goal of
 * points takes one more reading before, for a histogram, and a goal of size may take several. */
#include "hybrid/decompose.h"

#include "base/cpu.h"
#include "hybrid/errors.h"
#include "hybrid/filter.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
  uint16_t *fine, *small;
  sq_errors errors;
  int lowest, highest; /* of the original's codes */
} worker;

typedef struct {
  sq_store *store;
  sq_head *head;
  const sq_source *sources;
  const sq_original *original;
  int level, bound, threshold, threads;
  bool rounded;
  worker **workers;
  int64_t start_bytes, most_bytes, least_bytes; /* a tree outside these is taken back */
  int64_t points, bytes;
} decomposing;

static squall_status prepare(const decomposing *d, int thread, squall_job *job) {
  if (d->workers[thread])
    return SQUALL_OK;
  worker *w = d->workers[thread] = calloc(1, sizeof *w);
  if (w) {
    w->lowest = UINT16_MAX;
    w->fine =
        sq_allocate_large(sizeof *w->fine * SQ_WIDEST_BLOCK * SQ_WIDEST_BLOCK * SQ_WIDEST_BLOCK);
    w->small = malloc(sizeof *w->small * 8 * SQ_BRICK_VOXELS);
  }
  return w && w->fine && w->small ? SQUALL_OK : SQ_NO_MEMORY(job);
}

SQ_VECTORISED static void widen_range(worker *w, const sq_block *block, uint16_t first) {
  const size_t count = (size_t)block->size[0] * (size_t)block->size[1] * (size_t)block->size[2];
  uint16_t less = UINT16_MAX, highest = 0; /* holes wrap round to the top */
  for (size_t i = 0; i < count; i++) {
    less = SQ_MIN(less, (uint16_t)(block->codes[i] - first));
    highest = SQ_MAX(highest, block->codes[i]);
  }
  w->lowest = SQ_MIN(w->lowest, less + first);
  w->highest = SQ_MAX(w->highest, highest);
}

static squall_status split_tile(const decomposing *d, size_t tile, worker *w, sq_store *store,
                                const sq_block *small, squall_job *job) {
  const sq_block fine = sq_filter_input(&d->head->grid, small, w->fine);
  SQ_TRY(d->original->read(d->original->context, &fine, job));
  sq_block_pad(&fine);
  if (store)
    widen_range(w, &fine, (uint16_t)d->head->encoding.first_value);
  if (!sq_filter_block(&d->head->grid, &d->head->encoding, &fine, d->bound, small))
    return SQ_NO_MEMORY(job);
  return sq_compare(
      &(sq_comparison){d->head, &fine, small, store, store ? d->threshold : 0, d->rounded},
      d->original->tiles[tile].address, &w->errors, job);
}

static squall_status survey_task(void *context, size_t tile, int thread, squall_job *job) {
  const decomposing *d = context;
  SQ_TRY(prepare(d, thread, job));
  worker *w = d->workers[thread];
  const sq_block small =
      sq_block_under(&d->head->grid, d->original->tiles[tile].address, d->level, w->small);
  return split_tile(d, tile, w, NULL, &small, job);
}

static squall_status fill(void *context, size_t tile, int thread, sq_block *block,
                          squall_job *job) {
  const decomposing *d = context;
  SQ_TRY(prepare(d, thread, job));
  return split_tile(d, tile, d->workers[thread], d->store, block, job);
}

static squall_status amend(void *context, sq_node_list *list, squall_job *job) {
  decomposing *d = context;
  squall_tree_info *info = &d->head->info;
  int largest = 0;
  d->points = 0;
  info->min = INFINITY;
  info->max = -INFINITY;
  const sq_encoding *encoding = &d->head->encoding;
  for (int i = 0; i < d->threads; i++) {
    sq_errors *e = d->workers[i] ? &d->workers[i]->errors : NULL;
    if (!e)
      continue;
    if (!SQ_RESERVE(list->nodes, list->capacity, list->count + e->node_count))
      return SQ_NO_MEMORY(job);
    for (size_t k = 0; k < e->node_count; k++)
      list->nodes[list->count++] = e->nodes[k];
    d->points += e->point_count;
    info->brick_bytes += e->bytes;
    largest = SQ_MAX(largest, e->largest_left);
    info->min = fmin(info->min, encoding->offset + encoding->scale * d->workers[i]->lowest);
    info->max = fmax(info->max, encoding->offset + encoding->scale * d->workers[i]->highest);
  }
  info->max_error = SQ_MIN(largest, (1 << d->head->encoding.bits) - 1) * d->head->encoding.scale +
                    d->original->rounding;
  SQ_TRY(sq_store_size(d->store, &d->bytes, job));
  d->bytes += (int64_t)(list->count * sizeof(sq_node)) + 4096 - d->start_bytes; /* yet to come */
  if (d->bytes > d->most_bytes || d->bytes < d->least_bytes)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the small volume alone takes %.3f MB, which is over the goal",
                   (double)d->bytes / 1e6);
  return sq_store_allow_points(d->store, d->rounded, job);
}

static squall_status build(decomposing *d, squall_job *job) {
  for (int i = 0; i < d->threads; i++) {
    sq_errors *e = d->workers[i] ? &d->workers[i]->errors : NULL;
    if (e)
      e->node_count = e->point_count = e->bytes = e->largest_left = 0;
  }
  d->head->info.max_error = 0;
  const sq_filler filler = {d->original->tiles, d->original->tile_count, fill, d,
                            "Finding points",   .amend = amend};
  return sq_build_tree(d->store, d->head, d->sources, &filler, job);
}

/* The least that leaves no more than `points` errors above it. */
static int threshold_for(const decomposing *d, double points) {
  int threshold = SQ_STATE_ERROR;
  for (; threshold > 0; threshold--) {
    for (int i = 0; i < d->threads; i++)
      points -= d->workers[i] ? (double)d->workers[i]->errors.histogram[threshold] : 0;
    if (points < 0)
      break;
  }
  return threshold;
}

/* Returns the entropy in bytes of the errors, once they are rounded for a threshold. Each that is
 * not 0 also has a bit for its sign. */
static double entropy_for(const decomposing *d, double voxels, int threshold) {
  double bits = 0, zeros = voxels;
  for (int first = threshold + 1; first <= SQ_STATE_ERROR; first += sq_rounding_step(threshold)) {
    double count = 0;
    for (int i = 0; i < d->threads; i++)
      for (int error = first;
           d->workers[i] && error < first + sq_rounding_step(threshold) && error <= SQ_STATE_ERROR;
           error++)
        count += (double)d->workers[i]->errors.histogram[error];
    bits += count > 0 ? count * (1 + log2(fmax(voxels / count, 1))) : 0;
    zeros -= count;
  }
  return (bits + (zeros > 0 ? zeros * log2(voxels / zeros) : 0)) / 8;
}

/* Returns the least threshold from `low` up whose entropy is at most `bytes`. */
static int threshold_within(const decomposing *d, double voxels, int low, double bytes) {
  for (int high = UINT16_MAX; low < high;) {
    const int middle = (low + high) / 2;
    if (entropy_for(d, voxels, middle) <= bytes)
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

/* Bytes are about linear in that entropy, so each try draws a line through the last two. */
static squall_status fit_size(decomposing *d, double goal, double voxels, squall_job *job) {
  const int bytes = d->head->encoding.bits / 8;
  double before[2] = {0, 0.5 * voxels * bytes / (1 << 3 * d->level) + 40000}, slope = 0.9;
  int too_low = -1; /* This threshold is known to give too many bytes. */
  d->most_bytes = (int64_t)fmin(goal, 1e18);
  for (int attempt = 0;; attempt++) {
    d->threshold =
        threshold_within(d, voxels, too_low + 1, before[0] + (0.97 * goal - before[1]) / slope);
    d->least_bytes = attempt == 0 && d->threshold > 0 ? (int64_t)(0.85 * (double)d->most_bytes) : 0;
    d->bytes = 0;
    squall_status status = build(d, job);
    if (status != SQUALL_BAD_ARGUMENT || d->bytes == 0 ||
        ((d->points == 0 || d->threshold == UINT16_MAX) && d->bytes > d->most_bytes))
      return status;
    too_low = d->bytes > d->most_bytes ? d->threshold : too_low;
    const double entropy = entropy_for(d, voxels, d->threshold);
    if (entropy != before[0])
      slope = fmin(fmax(((double)d->bytes - before[1]) / (entropy - before[0]), 0.1), 8);
    before[0] = entropy;
    before[1] = (double)d->bytes;
  }
}

/* Sets `start_bytes` to the store's size without the tree that this one will replace. */
static squall_status measure_store(decomposing *d, squall_job *job) {
  squall_status status = sq_store_begin_tree(d->store, d->head, job);
  if (status == SQUALL_OK)
    status = sq_store_size(d->store, &d->start_bytes, job);
  sq_store_abandon_tree(d->store);
  return status;
}

static squall_status decompose(decomposing *d, const squall_hybrid_options *o, squall_job *job) {
  SQ_TRY(measure_store(d, job));
  d->start_bytes = d->start_bytes > 65536 ? d->start_bytes : 0; /* the first pays for the tables */
  if (o->goal == SQUALL_GOAL_ERROR) {
    double codes = (o->amount - d->original->rounding) / d->head->encoding.scale;
    d->threshold = (int)SQ_CLAMP(codes + 1e-9, 0, UINT16_MAX);
  }
  d->bound = o->filter == SQUALL_FILTER_BOUNDED ? d->threshold : SQ_UNBOUNDED;
  if (o->goal == SQUALL_GOAL_ERROR)
    return build(d, job);
  SQ_TRY(sq_parallel(job, "Measuring errors", d->original->tile_count, survey_task, d));
  double voxels = 0;
  for (int i = 0; i < d->threads; i++)
    voxels += d->workers[i] ? (double)d->workers[i]->errors.voxels : 0;
  if (o->goal == SQUALL_GOAL_MEGABYTES)
    return fit_size(d, o->amount * 1e6, voxels, job);
  d->threshold =
      threshold_for(d, o->goal == SQUALL_GOAL_POINTS ? o->amount : fmin(voxels / 40, 2e7));
  if (o->goal == SQUALL_GOAL_AUTOMATIC) /* the outline of the holes is always kept */
    d->threshold = SQ_MIN(d->threshold, UINT16_MAX);
  return build(d, job);
}

squall_status sq_build_hybrid(sq_store *store, sq_head *head, const sq_source *sources,
                              const sq_original *original, const squall_hybrid_options *options,
                              int64_t *points, squall_job *job) {
  if ((unsigned)options->goal > SQUALL_GOAL_MEGABYTES ||
      (unsigned)options->filter > SQUALL_FILTER_BOUNDED)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such goal or filter");
  if (!(options->amount >= 0))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the error, points or size must be from 0 up");
  if (options->reduction != 0 && options->reduction != 2 && options->reduction != 4)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the reduction must be 2 or 4");
  decomposing d = {store,
                   head,
                   sources,
                   original,
                   SQ_MIN(options->reduction == 2 ? 1 : 2, sq_root_level(&head->grid)),
                   .threads = sq_thread_count(job),
                   .rounded = options->goal == SQUALL_GOAL_MEGABYTES,
                   .most_bytes = INT64_MAX};
  for (size_t i = 0; i < original->tile_count; i++)
    original->tiles[i].leaf_level = d.level;
  d.workers = (worker **)calloc((size_t)d.threads, sizeof(worker *));
  squall_status status = d.workers ? decompose(&d, options, job) : SQ_NO_MEMORY(job);
  for (int i = 0; d.workers && i < d.threads; i++) {
    worker *w = d.workers[i];
    if (!w)
      continue;
    free(w->fine);
    free(w->small);
    free(w->errors.nodes);
    sq_point_codec_destroy(w->errors.codec);
    free(w);
  }
  free((void *)d.workers);
  *points = d.points;
  return status;
}
