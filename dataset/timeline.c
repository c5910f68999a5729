/* Decides which time steps a set of scans gives, and which scans each step needs. */
#include "dataset/dataset.h"

#include "squall/time.h"

#include <math.h>
#include <stdlib.h>

enum {
  MINUTE_MS = 60000,
  USUAL_SCAN_MS = 5 * MINUTE_MS,
  LONGEST_SCAN_MS = 11 * MINUTE_MS,
  DEFAULT_INTERVAL_MS = 10 * MINUTE_MS,
  MAX_STEPS = 100000
};

static int64_t start_of(const squall_dataset *dataset, int scan) {
  return dataset->catalog->scans[scan].entries->part.first_ms;
}

static squall_status find_sites(squall_dataset *dataset, squall_job *job) {
  int count = squall_catalog_count(dataset->catalog), *sites = &dataset->info.site_count;
  dataset->sites = malloc((size_t)count * sizeof *dataset->sites);
  dataset->scans = calloc((size_t)count, sizeof *dataset->scans);
  if (!dataset->sites || !dataset->scans)
    return SQ_NO_MEMORY(job);
  for (int i = 0; i < count; i++) {
    squall_scan_info scan = squall_catalog_scan(dataset->catalog, i);
    if (isnan(scan.site.latitude_deg)) {
      if (scan.site.id[0])
        sq_set_message(job,
                       "%s: this file gives no position, and its site, %s, is not in the table.",
                       scan.name, scan.site.id);
      else
        sq_set_message(job, "%s: this file names no radar site.", scan.name);
      sq_note(&dataset->notes, "%s It is left out.", job->message);
      continue;
    }
    dataset->info.fields |= scan.fields;
    if (*sites == 0 || strcmp(dataset->sites[*sites - 1].id, scan.site.id) != 0) {
      dataset->sites[*sites] = scan.site;
      dataset->scans[(*sites)++].first = i;
    }
    dataset->scans[*sites - 1].count = i + 1 - dataset->scans[*sites - 1].first;
  }
  return *sites > 0 ? SQUALL_OK : SQUALL_NO_SITE;
}

sq_scans sq_scans_for(const squall_dataset *dataset, int step, int site) {
  sq_scans all = dataset->scans[site];
  int64_t time_ms = dataset->times[step], age_ms = dataset->max_age_ms;
  if (dataset->schedule == SQ_ONE_EACH) {
    bool limited = dataset->options.max_age_minutes > 0;
    return (sq_scans){all.first,
                      !limited || llabs(start_of(dataset, all.first) - time_ms) <= age_ms};
  }
  int next = all.first; /* This becomes the first scan that starts after the time. */
  for (int end = all.first + all.count; next < end;) {
    int middle = (next + end) / 2;
    if (start_of(dataset, middle) <= time_ms)
      next = middle + 1;
    else
      end = middle;
  }
  if (dataset->schedule == SQ_OWN_TIMES)
    return (sq_scans){next - 1, 1};
  /* The scan under way has passed some tilts and not others, so both its neighbours are needed. */
  int first = next;
  while (first > SQ_MAX(all.first, next - 2) &&
         start_of(dataset, first - 1) + LONGEST_SCAN_MS >= time_ms - age_ms)
    first--;
  bool later = next < all.first + all.count && start_of(dataset, next) <= time_ms + age_ms;
  return (sq_scans){first, next + later - first};
}

sq_scan sq_entries_for(const squall_dataset *dataset, int step, int site) {
  const sq_scans scans = sq_scans_for(dataset, step, site);
  if (scans.count == 0)
    return (sq_scan){.entries = dataset->catalog->entries};
  const sq_scan *first = dataset->catalog->scans + scans.first, *last = first + scans.count - 1;
  return (sq_scan){first->entries, .count = (size_t)(last->entries - first->entries) + last->count};
}

static int compare_times(const void *a, const void *b) {
  return SQ_ORDER(*(const int64_t *)a, *(const int64_t *)b);
}

static bool is_near(const squall_dataset *dataset, int64_t start_ms, int64_t time_ms) {
  return time_ms >= start_ms - dataset->max_age_ms &&
         time_ms <= start_ms + USUAL_SCAN_MS + dataset->max_age_ms;
}

/* Makes a step at each multiple of the interval that is within the span of the scans and has data.
 * If there is none, it takes the nearest multiple outside. */
static squall_status space_evenly(squall_dataset *dataset, const int64_t *starts, int count,
                                  int64_t interval_ms, squall_job *job) {
  int *steps = &dataset->info.step_count;
  int64_t time_ms = 0, end_ms = starts[count - 1] + USUAL_SCAN_MS;
  for (int i = 0; i < count; i++) {
    time_ms = SQ_MAX(time_ms, SQ_MAX(starts[0], starts[i] - dataset->max_age_ms));
    time_ms = (time_ms + interval_ms - 1) / interval_ms * interval_ms;
    for (; time_ms <= end_ms && is_near(dataset, starts[i], time_ms); time_ms += interval_ms) {
      if (*steps == MAX_STEPS)
        return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                       "the interval makes more than %d time steps, which is the limit", MAX_STEPS);
      dataset->times[(*steps)++] = time_ms;
    }
  }
  if (*steps == 0)
    dataset->times[(*steps)++] = (starts[count / 2] + interval_ms / 2) / interval_ms * interval_ms;
  return SQUALL_OK;
}

static squall_status choose_times(squall_dataset *dataset, const int64_t *starts, int count,
                                  squall_job *job) {
  const squall_dataset_options *options = &dataset->options;
  int *steps = &dataset->info.step_count;
  dataset->schedule = options->at_time || options->interval_minutes > 0 ? SQ_ALIGNED
                      : dataset->info.site_count == 1                   ? SQ_OWN_TIMES
                      : dataset->info.site_count == count               ? SQ_ONE_EACH
                                                                        : SQ_ALIGNED;
  if (dataset->schedule == SQ_OWN_TIMES) {
    for (int i = 0; i < count; i++)
      if (i == 0 || starts[i] > starts[i - 1])
        dataset->times[(*steps)++] = starts[i];
    return SQUALL_OK;
  }
  if (dataset->schedule == SQ_ONE_EACH) {
    dataset->times[(*steps)++] = starts[count / 2];
    if (options->max_age_minutes == 0 && starts[count - 1] - starts[0] > 60 * (int64_t)MINUTE_MS)
      sq_note(
          &dataset->notes,
          "the radars of this mosaic are from %s to %s. Set a time or an age to leave some out.",
          squall_time_format(starts[0]).text, squall_time_format(starts[count - 1]).text);
    return SQUALL_OK;
  }
  if (options->at_time)
    dataset->times[(*steps)++] = options->time_ms;
  else
    SQ_TRY(space_evenly(dataset, starts, count,
                        options->interval_minutes > 0
                            ? llround(options->interval_minutes * MINUTE_MS)
                            : DEFAULT_INTERVAL_MS,
                        job));
  for (int i = 0; i < count; i++)
    if (is_near(dataset, starts[i], dataset->times[0]))
      return SQUALL_OK;
  return SQ_FAIL(job, SQUALL_BAD_INPUT,
                 "%s: no scan is within %g minutes of %s. The scans start from %s to %s.",
                 squall_catalog_scan(dataset->catalog, 0).name,
                 (double)dataset->max_age_ms / MINUTE_MS,
                 squall_time_format(dataset->times[0]).text, squall_time_format(starts[0]).text,
                 squall_time_format(starts[count - 1]).text);
}

squall_status sq_plan_steps(squall_dataset *dataset, squall_job *job) {
  SQ_TRY(find_sites(dataset, job));
  size_t room = SQ_MAX(dataset->catalog->scan_count, (size_t)MAX_STEPS);
  int64_t *starts = calloc(dataset->catalog->scan_count, sizeof *starts);
  dataset->times = calloc(room, sizeof *dataset->times);
  int count = 0;
  for (int site = 0; starts && site < dataset->info.site_count; site++)
    for (int i = 0; i < dataset->scans[site].count; i++)
      starts[count++] = start_of(dataset, dataset->scans[site].first + i);
  if (starts)
    qsort(starts, (size_t)count, sizeof *starts, compare_times);
  squall_status status =
      starts && dataset->times ? choose_times(dataset, starts, count, job) : SQ_NO_MEMORY(job);
  free(starts);
  return status;
}
