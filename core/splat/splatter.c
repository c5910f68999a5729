/* Draws a frame: it cuts the cloud within the budget, projects the cut, and rasterises it. */
#include "render/request.h"
#include "splat/raster.h"
#include "splat/walk.h"

#include <stdlib.h>

/* The top of the cut is walked by one thread, which leaves about this many tasks to all. */
enum { TASKS = 128 };

struct squall_splatter {
  sq_splat_bins bins;
  sq_branch *tasks;
  sq_leaf *loose; /* These leaves hang from the top of the cut. */
  size_t task_count, task_capacity, loose_count, loose_capacity;
  double hurried_coarsening; /* The next frame that hurries starts from this. */
  squall_splat_report report;
  sq_shades shades;
};

squall_splat_options squall_splat_defaults(void) {
  return (squall_splat_options){.pixels = 2, .error = 3, .budget = 8000000, .faint_depth = 0.2};
}

squall_splatter *squall_splatter_create(void) {
  return calloc(1, sizeof(squall_splatter));
}

void squall_splatter_destroy(squall_splatter *splatter) {
  if (!splatter)
    return;
  sq_splat_bins_free(&splatter->bins);
  free(splatter->tasks);
  free(splatter->loose);
  free(splatter);
}

squall_splat_report squall_splatter_report(const squall_splatter *splatter) {
  return splatter->report;
}

static bool add_task(void *context, const sq_branch *branch) {
  squall_splatter *s = context;
  if (!SQ_RESERVE(s->tasks, s->task_capacity, s->task_count + 1))
    return false;
  s->tasks[s->task_count++] = *branch;
  return true;
}

static bool add_loose(void *context, const sq_leaf *leaves, int count) {
  squall_splatter *s = context;
  if (!SQ_RESERVE(s->loose, s->loose_capacity, s->loose_count + (size_t)count))
    return false;
  memcpy(s->loose + s->loose_count, leaves, (size_t)count * sizeof *leaves);
  s->loose_count += (size_t)count;
  return true;
}

typedef struct {
  squall_splatter *splatter;
  const squall_cloud *cloud;
  sq_criteria criteria;
  sq_projector projector;
  sq_splat_writer writer;
} cutting;

SQ_VECTORISED static bool project_branch(void *context, const sq_branch *branch) {
  cutting *c = context;
  if (sq_is_clipped(&c->criteria, branch->at))
    return true;
  float shade[4];
  sq_shade_branch(c->criteria.shades, branch, shade);
  const sq_axes axes = sq_branch_axes(branch);
  return sq_write_splat(&c->writer, branch->at, &axes, branch->volume, shade);
}

SQ_VECTORISED static bool project_leaves(void *context, const sq_leaf *leaves, int count) {
  cutting *c = context;
  const sq_shades *shades = c->criteria.shades;
  for (const sq_leaf *leaf = leaves; leaf < leaves + count; leaf++) {
    const float *shade = shades->bins[sq_shade_bin(shades, leaf->code)];
    if (shade[3] <= 0 || sq_is_clipped(&c->criteria, leaf->at))
      continue;
    const sq_axes axes = sq_leaf_axes(c->cloud->gate_shapes, leaf);
    if (!sq_write_splat(&c->writer, leaf->at, &axes, leaf->volume, shade))
      return false;
  }
  return true;
}

/* Projects the cut under one task. Going over the budget is no failure, since the count in the bins
 * shows it. */
static squall_status cut_task(void *context, size_t task, int thread, squall_job *job) {
  (void)thread;
  cutting c = *(const cutting *)context;
  squall_splatter *s = c.splatter;
  c.writer = (sq_splat_writer){&s->bins, &c.projector, (uint32_t)task, .run = NULL};
  squall_status status = SQUALL_OK;
  if (task < s->task_count)
    status = sq_walk(c.cloud, &c.criteria, &s->tasks[task],
                     &(sq_taker){project_branch, project_leaves, &c}, job);
  else if (s->loose_count > 0)
    project_leaves(&c, s->loose, (int)s->loose_count);
  sq_flush_splats(&c.writer);
  return status == SQUALL_CANCELLED ? SQUALL_OK : status;
}

static squall_status cut(cutting *c, int64_t budget, squall_job *job) {
  squall_splatter *s = c->splatter;
  sq_criteria top = c->criteria;
  top.grain = SQ_MAX(c->cloud->root.count / TASKS, 1024U);
  s->task_count = s->loose_count = 0;
  squall_status status =
      sq_walk(c->cloud, &top, &c->cloud->root, &(sq_taker){add_task, add_loose, s}, job);
  if (status == SQUALL_CANCELLED ||
      !sq_splat_bins_begin(&s->bins, (size_t)SQ_MIN(budget, c->cloud->info.point_count),
                           s->task_count + 1))
    return SQ_NO_MEMORY(job);
  SQ_TRY(status);
  return sq_parallel(job, NULL, s->task_count + 1, cut_task, c);
}

static squall_status check(const squall_splat_options *o, squall_job *job) {
  if ((unsigned)o->metric > SQUALL_BY_SIZE_AND_VALUE)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such metric");
  if (!(o->pixels >= 0 && o->error >= 0 && o->focus_error >= 0 && o->faint_depth >= 0))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the thresholds of size, error and optical depth must be from 0 up");
  if (o->budget < SQUALL_FEWEST_SPLATS || o->budget > SQUALL_MOST_SPLATS)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the budget must be from %d to %d splats",
                   SQUALL_FEWEST_SPLATS, SQUALL_MOST_SPLATS);
  return SQUALL_OK;
}

squall_status squall_splat(squall_splatter *splatter, const squall_cloud *cloud,
                           const squall_view *view, const squall_transfer *transfer,
                           const squall_splat_options *options, uint8_t *rgba, squall_job *job) {
  SQ_TRY(sq_check_request(view, transfer, job));
  SQ_TRY(check(options, job));
  sq_eye eye;
  sq_cast_params params = {.rgba = rgba};
  SQ_TRY(sq_aim(view, &cloud->grid, &eye, &params, job));
  sq_shades_update(&splatter->shades, cloud, transfer);
  sq_splat_bins *bins = &splatter->bins;
  cutting c = {splatter, cloud,
               .projector = sq_projector_of(&eye, &params, 1 / transfer->unit_distance)};
  double coarsening = options->hurry ? fmax(splatter->hurried_coarsening, 1) : 1;
  for (;; coarsening *= 1.4) {
    c.criteria = sq_criteria_for(cloud, &eye, &params, options, coarsening);
    c.criteria.shades = &splatter->shades;
    /* A weighed branch does not know its densest leaf. */
    c.criteria.faint_length =
        cloud->weighed ? 0 : (float)(options->faint_depth / (2 * M_PI) / c.projector.per_volume);
    /* Only an eye amid the points can need this, where no threshold lets a branch be drawn. */
    c.criteria.grain = (uint32_t)fmin(coarsening / 1000 * coarsening / 1000, UINT32_MAX);
    SQ_TRY(cut(&c, options->budget, job));
    if (bins->splat_count <= bins->budget)
      break;
  }
  if (options->hurry) /* The next frame aims at three quarters of the budget. */
    splatter->hurried_coarsening =
        coarsening * fmax(cbrt((double)bins->splat_count / (0.75 * (double)options->budget)), 0.7);
  SQ_TRY(sq_splat_bins_fill(bins, view->width, view->height, job));
  splatter->report =
      (squall_splat_report){.splats = (int64_t)bins->splat_count, .coarsening = coarsening};
  memcpy(splatter->report.pixels, bins->pixels, sizeof bins->pixels);
  return sq_rasterise(bins, &params, &c.projector, job);
}
