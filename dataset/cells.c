/* Mesocyclones are matched after the tracking, since a cell has moved between the time of its step
 * and that of the scan which saw the rotation. */
#include "dataset/cells.h"

#include "cell/link.h"
#include "dataset/dataset.h"
#include "dataset/volumes.h"
#include "storm/couplets.h"
#include "tree/tree.h"

#include <stdlib.h>

/* A mesocyclone lies on the flank of its storm, up to this far outside the core. */
#define FLANK_KM 10.0

/* Turns the progress of one step into that of the series. */
typedef struct {
  const squall_job *outer;
  const char *stage;
  int step, steps;
} counter;

static bool count_steps(void *user, const char *stage, double fraction) {
  (void)stage, (void)fraction;
  const counter *c = user;
  return !c->outer->progress ||
         c->outer->progress(c->outer->user, c->stage, (double)c->step / c->steps);
}

static void pass_warning(void *user, const char *message) {
  const squall_job *outer = ((const counter *)user)->outer;
  if (outer->warn)
    outer->warn(outer->user, message);
}

/* A scan that is shown at its own time was measured over the minutes after that. */
static squall_status find_delays(squall_dataset *dataset, int step, sq_cell *cells, size_t count,
                                 squall_job *job) {
  if (dataset->store || dataset->schedule != SQ_OWN_TIMES || sq_advects(dataset))
    return SQUALL_OK;
  squall_volume *scan;
  SQ_TRY(squall_dataset_volume(dataset, step, 0, 1U << SQUALL_REFLECTIVITY, &scan, job));
  for (size_t i = 0; scan && i < count; i++)
    sq_find_delay(scan, &cells[i]);
  squall_volume_destroy(scan);
  return SQUALL_OK;
}

static squall_status find_cells(squall_dataset *dataset, const sq_product_options *options,
                                sq_cells *cells, counter *c, squall_job *job) {
  c->stage = "Finding cells";
  for (c->step = 0; c->step < c->steps; c->step++) {
    squall_tree *trees[SQ_FIELD_SLOTS];
    SQ_TRY(sq_report(job, c->stage, 0));
    SQ_TRY(sq_dataset_trees(dataset, c->step, 1U << SQUALL_REFLECTIVITY, trees, job));
    squall_tree *tree = trees[SQUALL_REFLECTIVITY];
    const size_t first = cells->count;
    const squall_status status = tree ? sq_find_cells(tree, options, cells, job) : SQUALL_OK;
    sq_release_trees(trees);
    SQ_TRY(status);
    if (cells->count > first)
      SQ_TRY(find_delays(dataset, c->step, cells->cells + first, cells->count - first, job));
  }
  return SQUALL_OK;
}

static void give_to_nearest(const squall_mesocyclone *m, sq_cell *cells, size_t count) {
  sq_cell *nearest = NULL;
  double least_km = FLANK_KM;
  for (sq_cell *cell = cells; cell < cells + count; cell++) {
    double km[2];
    sq_offset_from_cell(cell, m->rings->latitude_deg, m->rings->longitude_deg, km);
    for (int axis = 0; !isnan(cell->m_s[0]) && axis < 2; axis++)
      km[axis] -= cell->m_s[axis] * (double)(m->time_ms - cell->time_ms) / 1e6;
    const double outside_km = hypot(km[0], km[1]) - cell->radius_km;
    nearest = outside_km < least_km ? cell : nearest;
    least_km = fmin(least_km, outside_km);
  }
  if (nearest)
    nearest->rotation_m_s = fmax(nearest->rotation_m_s, m->rings[m->strongest].rotation_m_s);
}

static bool has_same_scans(const squall_dataset *dataset, int step, int other) {
  for (int site = 0; site < dataset->info.site_count; site++)
    if (sq_nearest_scan(dataset, step, site) != sq_nearest_scan(dataset, other, site))
      return false;
  return true;
}

/* Returns whether some radar of the step is near enough to find a mesocyclone in the cell. */
static bool is_in_reach(const squall_dataset *dataset, int step, const sq_cell *cell) {
  for (int site = 0; site < dataset->info.site_count; site++) {
    double km[2];
    sq_offset_from_cell(cell, dataset->sites[site].latitude_deg, dataset->sites[site].longitude_deg,
                        km);
    if (1000 * hypot(km[0], km[1]) <= SQ_FARTHEST_COUPLET_M &&
        sq_nearest_scan(dataset, step, site) >= 0)
      return true;
  }
  return false;
}

static squall_status find_rotation(squall_dataset *dataset, sq_tracks *tracks, counter *c,
                                   squall_job *job) {
  squall_mesocyclone *list = NULL;
  int count = 0, searched = -1;
  c->stage = "Finding rotation";
  for (c->step = 0; c->step < c->steps; c->step++) {
    size_t cell_count;
    const sq_cell *first = sq_cells_at(tracks, dataset->times[c->step], &cell_count);
    if (!first)
      continue;
    if (searched < 0 || !has_same_scans(dataset, c->step, searched)) {
      free(list);
      SQ_TRY(squall_dataset_mesocyclones(dataset, searched = c->step, &list, &count, job));
    }
    sq_cell *cells = tracks->all.cells + (first - tracks->all.cells);
    for (size_t i = 0; i < cell_count; i++)
      cells[i].rotation_m_s = is_in_reach(dataset, c->step, &cells[i]) ? 0 : NAN;
    for (int i = 0; i < count; i++)
      give_to_nearest(&list[i], cells, cell_count);
  }
  free(list);
  return SQUALL_OK;
}

squall_status sq_dataset_tracks(squall_dataset *dataset, const sq_cell_options *options,
                                sq_tracks *tracks, squall_job *job) {
  const sq_product_options *product = &options->product;
  SQ_TRY(sq_check_product(sq_has_isotherms(product) ? SQ_MESH : SQ_ECHO_TOP, product, job));
  counter c = {job, .steps = dataset->info.step_count};
  squall_job own = {job->threads, count_steps, pass_warning, &c, ""};
  squall_status status = find_cells(dataset, product, &tracks->all, &c, &own);
  if (status == SQUALL_OK)
    status = sq_link_cells(tracks, &own);
  if (status == SQUALL_OK && options->mesocyclones && !dataset->store &&
      dataset->info.fields & 1U << SQUALL_VELOCITY)
    status = find_rotation(dataset, tracks, &c, &own);
  if (status == SQUALL_OK)
    return SQUALL_OK;
  sq_tracks_free(tracks);
  return SQ_FAIL(job, status, "%s", own.message);
}

uint64_t sq_tracks_recipe(const squall_dataset *dataset, const sq_cell_options *options) {
  uint64_t hash = SQ_HASH(SQ_HASH(SQ_HASH_START, options->product), options->mesocyclones);
  hash = sq_hash(hash, dataset->times, (size_t)dataset->info.step_count * sizeof *dataset->times);
  for (size_t i = 0; i < dataset->head_count; i++)
    hash = SQ_HASH(SQ_HASH(hash, dataset->heads[i].recipe), dataset->heads[i].info.brick_bytes);
  for (int step = 0; !dataset->store && step < dataset->info.step_count; step++) {
    const int64_t recipe = sq_recipe(dataset, step, SQUALL_REFLECTIVITY, &dataset->info.map);
    hash = SQ_HASH(hash, recipe);
  }
  return hash;
}
