/* An export goes step by step and window by window, so its memory does not grow with the region. A
 * swath is kept in a nameless file from one step to the next. */
#include "export/format.h"

#include "dataset/plan_view.h"
#include "dataset/winds.h"
#include "product/points.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

/* A tile that two windows share is made twice, so the windows of products are larger. */
enum { PRODUCT_SIDE = 8 * SQ_SQUARE, PRODUCT_POINTS = PRODUCT_SIDE * PRODUCT_SIDE };

typedef struct {
  sq_exporting e;
  const sq_export_format *format;
  int step;
  squall_tree *trees[SQ_FIELD_SLOTS];
  float *values;
  sq_packed *readings; /* This has a window for each product, and one more for the swath so far. */
  int spool;
  bool any_wind;
} progress;

static bool ends_with(const char *path, const char *ending) {
  return strlen(path) >= strlen(ending) &&
         strcasecmp(path + strlen(path) - strlen(ending), ending) == 0;
}

bool sq_names_geotiff(const char *path) {
  return ends_with(path, ".tif") || ends_with(path, ".tiff");
}

static bool is_asked(const progress *p, sq_quantity quantity) {
  return p->e.options.quantities >> quantity & 1;
}

/* Returns whether the step that is being made needs a quantity, to write it or for a swath. */
static bool is_needed(const progress *p, sq_quantity quantity) {
  return is_asked(p, quantity) &&
         (p->step >= p->e.first_written || sq_is_swath(quantity, p->e.options.swath));
}

static int windows_along(const progress *p, int side, int axis) {
  return (p->e.graticule.size[axis] - 1) / side + 1;
}

static sq_window window_at(const progress *p, int side, int index) {
  const int *size = p->e.graticule.size, columns = windows_along(p, side, 0);
  sq_window w = {.first = {index % columns * side, index / columns * side}};
  for (int axis = 0; axis < 2; axis++)
    w.size[axis] = SQ_MIN(side, size[axis] - w.first[axis]);
  if (p->format->from_north)
    w.first[1] = size[1] - w.first[1] - w.size[1];
  return w;
}

static squall_status write_fields(progress *p, sq_window w, squall_job *job) {
  const sq_graticule *g = &p->e.graticule;
  const double *const axes[3] = {g->axes_km[0] + w.first[0], g->axes_km[1] + w.first[1],
                                 g->axes_km[2]};
  for (squall_field field = 0; field < SQ_FIELD_SLOTS; field++) {
    if (!is_needed(p, field) || !p->trees[field])
      continue;
    SQ_TRY(sq_sample_along_axes(p->trees[field], axes, (int[]){w.size[0], w.size[1], g->size[2]},
                                (float[]){SQ_UNKNOWN_VALUE, SQ_CLEAR_VALUE}, p->values, job));
    SQ_TRY(p->format->put_field(&p->e, field, p->step - p->e.first_written, w, p->values, job));
  }
  return SQUALL_OK;
}

static sq_packed *readings_of(const progress *p, sq_quantity product) {
  return p->readings + (size_t)(product - SQ_COMPOSITE_REFLECTIVITY) * PRODUCT_POINTS;
}

static squall_status make_products(progress *p, sq_window w, bool reached, squall_job *job) {
  sq_product_order order = {p->trees, p->e.options.product, 0};
  sq_packed *results[SQ_QUANTITY_COUNT] = {NULL};
  for (sq_quantity q = SQ_COMPOSITE_REFLECTIVITY; q < SQ_QUANTITY_COUNT; q++)
    if (is_needed(p, q)) {
      order.quantities |= 1U << q;
      results[q] = readings_of(p, q);
      memset(results[q], 0, (size_t)w.size[0] * (size_t)w.size[1] * sizeof(sq_packed));
    }
  const sq_graticule *g = &p->e.graticule;
  const double *const axes[2] = {g->axes_km[0] + w.first[0], g->axes_km[1] + w.first[1]};
  return reached ? sq_products_at(&order, &p->e.info.map, axes, w.size, results, job) : SQUALL_OK;
}

/* Raises a window of a product to the swath so far, and keeps it for the next step. */
static squall_status extend_swath(progress *p, sq_quantity product, int window, size_t count,
                                  squall_job *job) {
  sq_packed *own = readings_of(p, product), *before = readings_of(p, SQ_QUANTITY_COUNT);
  const size_t bytes = count * sizeof *own;
  const off_t at = ((off_t)window * SQ_PRODUCT_COUNT + product - SQ_COMPOSITE_REFLECTIVITY) *
                   PRODUCT_POINTS * (off_t)sizeof *own;
  bool sound = p->step == 0 || pread(p->spool, before, bytes, at) == (ssize_t)bytes;
  for (size_t i = 0; sound && p->step > 0 && i < count; i++)
    own[i] = SQ_MAX(own[i], before[i]);
  if (sound && p->step < p->e.options.last_step) {
    p->spool = p->spool >= 0 ? p->spool : sq_nameless_file();
    sound =
        p->spool >= 0 && lseek(p->spool, at, SEEK_SET) == at && sq_write_all(p->spool, own, bytes);
  }
  return sound ? SQUALL_OK
               : SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: cannot keep the swath there: %s",
                         sq_temporary_folder(), strerror(errno));
}

static squall_status write_products(progress *p, int window, squall_job *job) {
  const sq_window w = window_at(p, PRODUCT_SIDE, window);
  const bool reached = sq_is_in_reach(&p->e.info, &p->e.graticule, w);
  if (!reached && p->format->sparse)
    return SQUALL_OK;
  SQ_TRY(make_products(p, w, reached, job));
  for (sq_quantity q = SQ_COMPOSITE_REFLECTIVITY; q < SQ_QUANTITY_COUNT; q++) {
    if (reached && is_asked(p, q) && sq_is_swath(q, p->e.options.swath))
      SQ_TRY(extend_swath(p, q, window, (size_t)w.size[0] * (size_t)w.size[1], job));
    if (is_asked(p, q) && p->step >= p->e.first_written)
      SQ_TRY(p->format->put_product(&p->e, q, p->step - p->e.first_written, w, readings_of(p, q),
                                    job));
  }
  return SQUALL_OK;
}

static squall_status write_windows(progress *p, squall_job *job) {
  const int squares =
      p->values ? windows_along(p, SQ_SQUARE, 0) * windows_along(p, SQ_SQUARE, 1) : 0;
  const int windows =
      p->readings ? windows_along(p, PRODUCT_SIDE, 0) * windows_along(p, PRODUCT_SIDE, 1) : 0;
  for (int i = 0; i < squares + windows; i++) {
    SQ_TRY(sq_report(job, "Exporting", (double)i / (squares + windows)));
    if (i >= squares)
      SQ_TRY(write_products(p, i - squares, job));
    else if (sq_is_in_reach(&p->e.info, &p->e.graticule, window_at(p, SQ_SQUARE, i)))
      SQ_TRY(write_fields(p, window_at(p, SQ_SQUARE, i), job));
  }
  return sq_report(job, "Exporting", 1);
}

/* In a series, a step at which no two radars overlap is left unknown. */
static squall_status write_wind(progress *p, squall_job *job) {
  const sq_graticule *g = &p->e.graticule;
  const sq_export_options *o = &p->e.options;
  const sq_wind_options options = {{g->axes_km[0][0], g->axes_km[0][g->size[0] - 1],
                                    g->axes_km[1][0], g->axes_km[1][g->size[1] - 1]},
                                   o->spacing_km,
                                   o->product.isotherms_km[0]};
  sq_wind wind;
  squall_status status = sq_dataset_wind(p->e.dataset, p->step, &options, &wind, job);
  p->e.simulated |= wind.simulated;
  p->any_wind |= status == SQUALL_OK;
  for (int i = 0;
       status == SQUALL_OK && i < windows_along(p, SQ_SQUARE, 0) * windows_along(p, SQ_SQUARE, 1);
       i++)
    status = p->format->put_wind(&p->e, p->step - p->e.first_written, window_at(p, SQ_SQUARE, i),
                                 &wind, job);
  sq_wind_free(&wind);
  if (status != SQUALL_BAD_INPUT || (!p->any_wind && p->step == o->last_step))
    return status;
  sq_warn(job, "%s", job->message);
  return SQUALL_OK;
}

static squall_status write_steps(progress *p, squall_job *job) {
  squall_fields found = 0;
  for (p->step = 0; p->step <= p->e.options.last_step; p->step++) {
    if (p->e.options.winds && p->step >= p->e.first_written)
      SQ_TRY(write_wind(p, job));
    squall_fields sources = 0;
    for (sq_quantity q = 0; q < SQ_QUANTITY_COUNT; q++)
      sources |= is_needed(p, q) ? sq_fields_for(q) : 0;
    if (!sources)
      continue;
    SQ_TRY(sq_dataset_trees(p->e.dataset, p->step, sources, p->trees, job));
    const squall_status status = write_windows(p, job);
    for (int field = 0; field < SQ_FIELD_SLOTS; field++) {
      found |= (squall_fields)(p->trees[field] != NULL) << field;
      p->e.simulated |= p->trees[field] && p->trees[field]->head.info.simulated;
    }
    sq_release_trees(p->trees);
    SQ_TRY(status);
  }
  /* A file of one kind can lack a field that others of its kind have. */
  for (sq_quantity q = 0; q < SQ_QUANTITY_COUNT; q++)
    if (is_asked(p, q) && !(found >> sq_source_field(q) & 1))
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: there is no %s to write", p->e.file.path,
                     squall_field_name(sq_source_field(q)));
  return SQUALL_OK;
}

/* Checks all that can be checked before any work is done, and lays out the graticule. */
static squall_status prepare(progress *p, const char *path, squall_job *job) {
  const sq_export_options *o = &p->e.options;
  const bool geotiff = sq_names_geotiff(path);
  if (!geotiff && !ends_with(path, ".nc") && !ends_with(path, ".nc4"))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "%s: the name must end in .nc or .tif", path);
  p->format = geotiff ? &sq_geotiff_format : &sq_netcdf_format;
  const char *const *signatures = p->format->signatures;
  if (!sq_may_overwrite(path, signatures[0]) && !sq_may_overwrite(path, signatures[1]))
    return SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: this is no %s file, and will not be overwritten",
                   path, geotiff ? "TIFF" : "NetCDF");
  p->e.first_written = o->swath || geotiff ? o->last_step : o->first_step;
  if (o->winds && geotiff)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "%s: a GeoTIFF holds products. Write the wind to a .nc file", path);
  if (o->winds)
    SQ_TRY(sq_check_winds(p->e.dataset, job));
  double planes[2] = {o->winds ? 3.0 * (o->last_step - p->e.first_written + 1) : 0, 0};
  for (sq_quantity q = 0; q < SQ_QUANTITY_COUNT; q++) {
    if (!is_asked(p, q))
      continue;
    if (geotiff && !sq_is_product(q))
      return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                     "%s: a GeoTIFF holds products. Write %s to a .nc file", path,
                     sq_quantity_describe(q).name);
    if (sq_is_product(q))
      SQ_TRY(sq_check_product(q, &o->product, job));
    SQ_TRY(sq_check_source(p->e.dataset, q, job));
    planes[sq_is_product(q)] += o->last_step - p->e.first_written + 1;
  }
  if (planes[0] + planes[1] == 0)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "%s: there is no field or product to write", path);
  const squall_status status = sq_lay_out_graticule(&p->e.info, o, planes, &p->e.graticule, job);
  if (status != SQUALL_OK)
    return SQ_FAIL(job, status, "%s: %s", path, job->message);
  if (planes[0] > 0)
    p->values = malloc(sizeof(float) * SQ_SQUARE * SQ_SQUARE * (size_t)p->e.graticule.size[2]);
  if (planes[1] > 0)
    p->readings = malloc(sizeof(sq_packed) * PRODUCT_POINTS * (SQ_PRODUCT_COUNT + 1));
  return (planes[0] > 0 && !p->values) || (planes[1] > 0 && !p->readings) ? SQ_NO_MEMORY(job)
                                                                          : SQUALL_OK;
}

static squall_status write_file(progress *p, const char *path, squall_job *job) {
  SQ_TRY(prepare(p, path, job));
  SQ_TRY(sq_atomic_file_begin(path, &p->e.file, job));
  squall_status status = p->format->begin(&p->e, job);
  if (status == SQUALL_OK)
    status = write_steps(p, job);
  SQ_TRY(p->format->end(&p->e, status, job));
  return sq_atomic_file_publish(&p->e.file, job);
}

squall_status sq_export(squall_dataset *dataset, const sq_export_options *options, const char *path,
                        sq_export_report *report, squall_job *job) {
  progress p = {{dataset, squall_dataset_describe(dataset), *options, .state = NULL}, .spool = -1};
  const squall_status status = write_file(&p, path, job);
  const int *size = p.e.graticule.size;
  *report =
      (sq_export_report){{size[0], size[1], size[2]}, options->last_step - p.e.first_written + 1};
  sq_atomic_file_end(&p.e.file);
  if (p.spool >= 0)
    close(p.spool);
  free(p.values);
  free(p.readings);
  free(p.e.graticule.axes_km[0]);
  return status;
}
