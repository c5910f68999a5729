/* A swath grows by the steps that it lacks, so playing a series reads each step once. */
#include "dataset/plan_view.h"

#include "dataset/dataset.h"
#include "polar/tilts.h"
#include "product/raster.h"
#include "product/sweep_map.h"
#include "tree/tree.h"

#include <stdlib.h>

enum { NO_STEP = -1 };

struct sq_plan_view {
  squall_dataset *dataset;
  sq_plan_content content;
  sq_plan_request request; /* The members below were made for this request, and this step. */
  int step;
  sq_raster *raster;
  squall_volume *volumes[SQ_MOST_TILT_RADARS];
  sq_sweep_map *maps[SQ_MOST_TILT_RADARS];
};

sq_plan_view *sq_plan_view_create(squall_dataset *dataset) {
  sq_plan_view *view = calloc(1, sizeof *view);
  if (view)
    *view = (sq_plan_view){.dataset = dataset, .step = NO_STEP};
  return view;
}

static void forget(sq_plan_view *view) {
  sq_raster_destroy(view->raster);
  for (int site = 0; site < SQ_MOST_TILT_RADARS; site++) {
    squall_volume_destroy(view->volumes[site]);
    free(view->maps[site]);
  }
  *view = (sq_plan_view){.dataset = view->dataset, .step = NO_STEP};
}

void sq_plan_view_destroy(sq_plan_view *view) {
  if (view)
    forget(view);
  free(view);
}

const sq_plan_content *sq_plan_view_content(const sq_plan_view *view) {
  return &view->content;
}

squall_status sq_check_source(const squall_dataset *dataset, sq_quantity quantity,
                              squall_job *job) {
  const squall_field source = sq_source_field(quantity);
  if (dataset->info.fields & 1U << source)
    return SQUALL_OK;
  char others[400] = "";
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++)
    if (dataset->info.fields & 1U << field)
      SQ_APPEND(others, "%s%s", *others ? ", " : "", squall_field_name(field));
  const bool made = sq_is_product(quantity);
  return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: there is no %s%s%s, only %s",
                 dataset->store ? sq_store_name(dataset->store)
                                : squall_catalog_scan(dataset->catalog, 0).name,
                 squall_field_name(source), made ? " for " : "",
                 made ? sq_quantity_describe(quantity).name : "", others);
}

bool sq_has_tilts(const squall_dataset *dataset) {
  return !dataset->store && dataset->info.site_count <= SQ_MOST_TILT_RADARS;
}

static bool is_tilt(const sq_plan_request *request) {
  return !sq_is_product(request->quantity) && !request->at_height;
}

static squall_status read_volumes(sq_plan_view *view, int step, squall_field field,
                                  squall_job *job) {
  squall_dataset *dataset = view->dataset;
  if (dataset->store)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: a store holds no tilts. Choose a height or a product, or open the radar "
                   "files",
                   sq_store_name(dataset->store));
  if (dataset->info.site_count > SQ_MOST_TILT_RADARS)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "a tilt is shown of at most %d radars, and here are %d. Choose a height or a "
                   "product",
                   SQ_MOST_TILT_RADARS, dataset->info.site_count);
  const squall_fields fields =
      1U << field | (SQUALL_DERIVED_FIELDS & 1U << field ? 1U << SQUALL_VELOCITY : 0);
  for (int site = 0; site < dataset->info.site_count; site++) {
    const squall_status status =
        squall_dataset_volume(dataset, step, site, fields, &view->volumes[site], job);
    /* Gridding warns of one unreadable radar among many. */
    if (status != SQUALL_BAD_INPUT || dataset->info.site_count == 1)
      SQ_TRY(status);
  }
  return SQUALL_OK;
}

static squall_status choose_sweeps(sq_plan_view *view, const sq_plan_request *request,
                                   squall_job *job) {
  sq_plan_content *content = &view->content;
  const squall_field field = (squall_field)request->quantity;
  content->radar_count = 0;
  for (int site = 0; site < view->dataset->info.site_count; site++) {
    const squall_volume *volume = view->volumes[site];
    const int index =
        volume ? sq_choose_sweep(volume, field, request->elevation_deg, request->repeat) : -1;
    if (index < 0)
      continue;
    const sq_sweep *sweep = &volume->sweeps[index];
    view->maps[site] = view->maps[site] ? view->maps[site] : malloc(sizeof(sq_sweep_map));
    if (!view->maps[site])
      return SQ_NO_MEMORY(job);
    SQ_TRY(sq_sweep_map_build(sweep, field, view->maps[site], job));
    const int radar = content->radar_count++;
    content->radars[radar].site = volume->info.site;
    content->radars[radar].elevation_deg = sweep->info.elevation_deg;
    content->radars[radar].gates = view->maps[site];
    const int64_t time_ms = sweep->info.time_ms;
    content->times_ms[0] = radar == 0 ? time_ms : SQ_MIN(content->times_ms[0], time_ms);
    content->times_ms[1] = radar == 0 ? time_ms : SQ_MAX(content->times_ms[1], time_ms);
    if (radar == 0)
      content->request.elevation_deg = sq_tilt_deg(volume, index);
  }
  content->any = content->radar_count > 0;
  return SQUALL_OK;
}

static squall_status add_steps(sq_plan_view *view, int first, int last,
                               const sq_plan_request *request, squall_job *job) {
  const squall_dataset_info *info = &view->dataset->info;
  if (!view->raster)
    SQ_TRY(sq_raster_create(request->quantity, &info->map, info->coverage_km, &view->raster, job));
  view->content.raster = view->raster;
  const squall_field source = sq_source_field(request->quantity);
  for (int step = first; step <= last; step++) {
    squall_tree *trees[SQ_FIELD_SLOTS];
    SQ_TRY(sq_dataset_trees(view->dataset, step, sq_fields_for(request->quantity), trees, job));
    view->content.any |= trees[source] != NULL;
    const squall_status status = sq_raster_add(view->raster, trees, &request->product, job);
    sq_release_trees(trees);
    SQ_TRY(status);
  }
  return SQUALL_OK;
}

/* Returns whether two requests need the same volumes, or make the same raster. */
static bool are_alike(const sq_plan_request *a, const sq_plan_request *b) {
  const sq_product_options *p = &a->product, *q = &b->product;
  return a->quantity == b->quantity && is_tilt(a) == is_tilt(b) &&
         (is_tilt(a) ||
          (a->swath == b->swath && p->height_km == q->height_km &&
           p->echo_top_dbz == q->echo_top_dbz && p->isotherms_km[0] == q->isotherms_km[0] &&
           p->isotherms_km[1] == q->isotherms_km[1]));
}

static squall_status update(sq_plan_view *view, int step, const sq_plan_request *request,
                            squall_job *job) {
  SQ_TRY(sq_check_source(view->dataset, request->quantity, job));
  if (!is_tilt(request))
    SQ_TRY(sq_check_product(request->quantity, &request->product, job));
  const bool swath = sq_is_swath(request->quantity, request->swath);
  if (!are_alike(request, &view->request) || (swath ? step < view->step : step != view->step))
    forget(view);
  view->content.request = *request;
  view->content.request.swath = swath;
  view->content.times_ms[0] = view->dataset->times[swath ? 0 : step];
  view->content.times_ms[1] = view->dataset->times[step];
  if (!is_tilt(request))
    return add_steps(view, swath || view->step == step ? view->step + 1 : step, step, request, job);
  if (view->step != step)
    SQ_TRY(read_volumes(view, step, (squall_field)request->quantity, job));
  return choose_sweeps(view, request, job);
}

squall_status sq_plan_view_update(sq_plan_view *view, int step, const sq_plan_request *request,
                                  squall_job *job) {
  const squall_status status = update(view, step, request, job);
  view->request = *request;
  view->step = step;
  if (status != SQUALL_OK)
    forget(view);
  return status;
}
