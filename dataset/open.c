/* Opens a store or a set of radar files, and finds its sites, times and frame. */
#include "dataset/dataset.h"
#include "storm/analysis.h"

#include "device/device.h"
#include "geo/geodesy.h"
#include "squall/time.h"

#include <stdlib.h>

bool squall_is_store(const char *path) {
  return sq_is_database(path);
}

bool squall_can_open(const char *path) {
  if (!sq_is_database(path))
    return sq_looks_like_radar(sq_known_formats, path);
  squall_job job = {0};
  sq_store *store;
  bool ours = sq_store_open(path, &store, &job) == SQUALL_OK;
  sq_store_release(store);
  return ours;
}

static double median_of_sorted(const double *values, size_t count) {
  return (values[(count - 1) / 2] + values[count / 2]) / 2;
}

/* The median of sorted longitudes, counted eastwards from the widest gap between them. If the sites
 * lie on both sides of the date line and their middle is in the ocean, the map must be a Pacific
 * one. The median keeps the frame on the mainland when Guam is among the sites. */
static double middle_longitude(double *longitudes, size_t count) {
  enum { COAST_DEG = 125 }; /* Both shores of the Pacific lie at about this longitude. */
  size_t first = 0;
  double widest = longitudes[0] + 360 - longitudes[count - 1];
  for (size_t i = 1; i < count; i++)
    if (longitudes[i] - longitudes[i - 1] > widest) {
      widest = longitudes[i] - longitudes[i - 1];
      first = i;
    }
  for (size_t i = 0; i < first; i++)
    longitudes[i] += 360;
  qsort(longitudes, count, sizeof *longitudes, sq_compare_doubles);
  const double middle = remainder(median_of_sorted(longitudes, count), 360);
  return first > 0 && fabs(middle) > COAST_DEG
             ? copysign(fmax(fabs(middle), SQ_PACIFIC_DEG), middle)
             : middle;
}

static squall_status find_centre(squall_dataset *dataset, squall_job *job) {
  size_t count = (size_t)dataset->info.site_count;
  double *angles = malloc(count * sizeof *angles), centre[2];
  if (!angles)
    return SQ_NO_MEMORY(job);
  for (int axis = 0; axis < 2; axis++) {
    for (size_t i = 0; i < count; i++)
      angles[i] = axis ? dataset->sites[i].longitude_deg : dataset->sites[i].latitude_deg;
    qsort(angles, count, sizeof *angles, sq_compare_doubles);
    centre[axis] = axis ? middle_longitude(angles, count) : median_of_sorted(angles, count);
  }
  free(angles);
  dataset->info.map = (squall_map){centre[0], centre[1]};
  return SQUALL_OK;
}

static int compare_sites(const void *a, const void *b) {
  return strcmp(((const squall_site *)a)->id, ((const squall_site *)b)->id);
}

static squall_status add_sites(squall_dataset *dataset, const sq_head *head, sq_source *sources,
                               squall_job *job) {
  SQ_TRY(sq_store_get_sources(dataset->store, head, sources, job));
  int *count = &dataset->info.site_count;
  size_t sorted = (size_t)*count;
  for (int i = 0; i < head->info.source_count && *count < SQ_MAX_SOURCES; i++)
    if (!bsearch(&sources[i].site, dataset->sites, sorted, sizeof(squall_site), compare_sites))
      dataset->sites[(*count)++] = sources[i].site;
  if ((size_t)*count > sorted)
    qsort(dataset->sites, (size_t)*count, sizeof(squall_site), compare_sites);
  return SQUALL_OK;
}

static squall_status keep_one_time(squall_dataset *dataset, squall_job *job) {
  int64_t wanted = dataset->options.time_ms;
  int64_t nearest = dataset->times[squall_dataset_nearest(dataset, wanted)];
  if (llabs(nearest - wanted) > dataset->max_age_ms)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: no step is within %g minutes of %s. The nearest is %s.",
                   sq_store_name(dataset->store), (double)dataset->max_age_ms / 60000,
                   squall_time_format(wanted).text, squall_time_format(nearest).text);
  dataset->times[0] = nearest;
  dataset->info.step_count = 1;
  return SQUALL_OK;
}

static squall_status open_store(squall_dataset *dataset, const char *path, squall_job *job) {
  SQ_TRY(sq_store_open(path, &dataset->store, job));
  sq_store_hold(dataset->store);
  SQ_TRY(sq_store_list(dataset->store, &dataset->heads, &dataset->head_count, job));
  squall_dataset_info *info = &dataset->info;
  dataset->times = malloc((dataset->head_count + 1) * sizeof *dataset->times);
  dataset->sites = malloc(SQ_MAX_SOURCES * sizeof *dataset->sites);
  sq_source *sources = malloc(SQ_MAX_SOURCES * sizeof *sources);
  squall_status status =
      dataset->times && dataset->sites && sources ? SQUALL_OK : SQ_NO_MEMORY(job);
  for (size_t i = 0; status == SQUALL_OK && i < dataset->head_count; i++) {
    const sq_head *head = &dataset->heads[i];
    squall_field field;
    if (squall_field_find(head->info.field, &field))
      info->fields |= 1U << field;
    if (i == 0 || head->info.time_ms != head[-1].info.time_ms)
      dataset->times[info->step_count++] = head->info.time_ms;
    status = add_sites(dataset, head, sources, job);
  }
  free(sources);
  SQ_TRY(status);
  if ((!info->fields && !squall_dataset_variable(dataset, 0)) || info->site_count == 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the store holds no radar data", path);
  info->store_version = sq_store_version(dataset->store);
  info->map = dataset->heads->info.map;
  return dataset->options.at_time ? keep_one_time(dataset, job) : SQUALL_OK;
}

squall_status sq_check_dataset_options(const squall_dataset_options *o, squall_job *job) {
  const double year = 366 * 24 * 60;
  if (!(o->interval_minutes == 0 ||
        (o->interval_minutes >= 1.0 / 60 && o->interval_minutes <= year)))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the interval must be from a second to a year");
  if (!(o->max_age_minutes >= 0 && o->max_age_minutes <= year))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the greatest age must be positive, up to a year");
  if (!(o->max_error >= 0 && o->max_error <= 1000))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the greatest error must be from 0 to 1000");
  if (o->at_time && !(o->time_ms >= 0 && o->time_ms < (int64_t)1 << 46))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the time is out of range");
  if ((unsigned)o->merge > SQUALL_MERGE_NEAREST)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such way to merge radars");
  if ((unsigned)o->advect > SQUALL_ADVECT_VECTOR)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such way to advect");
  if (o->advect == SQUALL_ADVECT_VECTOR && !(hypot(o->advect_m_s[0], o->advect_m_s[1]) <= 100))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the motion to advect by must be at most 100 m/s");
  SQ_TRY(sq_parse_choices(o->variables, &(sq_choices){0}, job));
  SQ_TRY(sq_check_analysis(&o->analysis, job));
  return sq_check_backend(o->backend, o->device, job);
}

static squall_status open_any(squall_dataset *dataset, const char *const *paths, int count,
                              const squall_dataset_options *options, squall_job *job) {
  for (int i = 0; count > 1 && i < count; i++)
    if (sq_is_database(paths[i]))
      return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: a store must be the only input", paths[i]);
  if (count == 1 && sq_is_database(paths[0])) {
    SQ_TRY(open_store(dataset, paths[0], job));
    if (options->analysis.remove_clutter)
      sq_note(&dataset->notes, "%s: clutter is removed as a store is built, and not afterwards.",
              paths[0]);
    if (options->variables && *options->variables)
      sq_note(&dataset->notes, "%s: variables are chosen as a store is built, and not afterwards.",
              paths[0]);
    if (options->advect != SQUALL_ADVECT_AUTO)
      sq_note(&dataset->notes, "%s: echo is advected as a store is built, and not afterwards.",
              paths[0]);
  } else {
    if (!dataset->catalog)
      SQ_TRY(squall_catalog_open(paths, count, options->site, &dataset->catalog, job));
    SQ_TRY(squall_catalog_choose(dataset->catalog, options->variables, job));
    SQ_TRY(sq_plan_steps(dataset, job));
    SQ_TRY(find_centre(dataset, job));
    if (options->cache_bytes > 0)
      SQ_TRY(sq_choose_cache(dataset, options->cache_folder, job));
  }
  squall_dataset_info *info = &dataset->info;
  info->sites = dataset->sites;
  sq_offer_named_fields(dataset);
  for (int side = 0; side < 4; side++)
    info->coverage_km[side] = side % 2 ? -INFINITY : INFINITY;
  for (int i = 0; i < info->site_count; i++)
    sq_map_include(&info->map, &info->sites[i], info->coverage_km);
  sq_notes_give(&dataset->notes, job);
  return SQUALL_OK;
}

squall_status sq_dataset_open(const char *const *paths, int path_count, squall_catalog *catalog,
                              const squall_dataset_options *options, squall_dataset **dataset,
                              squall_job *job) {
  *dataset = NULL;
  squall_dataset *made = calloc(1, sizeof *made);
  if (!made) {
    squall_catalog_close(catalog);
    return SQ_NO_MEMORY(job);
  }
  made->catalog = catalog;
  made->region = SQ_WHOLE_EARTH;
  pthread_mutex_init(&made->notes.lock, NULL);
  made->options = *options;
  made->options.site = made->options.variables = made->options.cache_folder = NULL;
  if (options->advect != SQUALL_ADVECT_VECTOR)
    memset(made->options.advect_m_s, 0, sizeof options->advect_m_s);
  made->max_age_ms =
      llround((options->max_age_minutes > 0 ? options->max_age_minutes : 15) * 60000);
  squall_status status = open_any(made, paths, path_count, options, job);
  if (status == SQUALL_OK)
    *dataset = made;
  else
    squall_dataset_close(made);
  return status;
}

squall_status squall_dataset_open(const char *const *paths, int path_count,
                                  const squall_dataset_options *options, squall_dataset **dataset,
                                  squall_job *job) {
  *dataset = NULL;
  SQ_TRY(sq_check_dataset_options(options, job));
  return sq_dataset_open(paths, path_count, NULL, options, dataset, job);
}

squall_status squall_dataset_from_volumes(squall_volume *const *volumes, int count,
                                          const squall_dataset_options *options,
                                          squall_dataset **dataset, squall_job *job) {
  *dataset = NULL;
  squall_catalog *catalog;
  SQ_TRY(sq_catalog_of_volumes(volumes, count, &catalog, job));
  const squall_status status = sq_check_dataset_options(options, job);
  if (status == SQUALL_OK)
    return sq_dataset_open(NULL, 0, catalog, options, dataset, job);
  squall_catalog_close(catalog);
  return status;
}
