/* The polar volumes of a step, and what is found in them. */
#include "dataset/volumes.h"

#include "dataset/dataset.h"
#include "geo/geodesy.h"
#include "squall/sites.h"

#include <math.h>
#include <stdlib.h>

int sq_nearest_scan(const squall_dataset *dataset, int step, int site) {
  sq_scans scans = dataset->store ? (sq_scans){0} : sq_scans_for(dataset, step, site);
  int best = -1;
  int64_t least_ms = INT64_MAX;
  for (int scan = scans.first; scan < scans.first + scans.count; scan++) {
    squall_scan_info info = squall_catalog_scan(dataset->catalog, scan);
    if (llabs(info.time_ms - dataset->times[step]) < least_ms && !isnan(info.site.latitude_deg)) {
      least_ms = llabs(info.time_ms - dataset->times[step]);
      best = scan;
    }
  }
  return best;
}

squall_status squall_dataset_volume(squall_dataset *dataset, int step, int site,
                                    squall_fields fields, squall_volume **volume, squall_job *job) {
  *volume = NULL;
  if (step < 0 || step >= dataset->info.step_count || site < 0 || site >= dataset->info.site_count)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such time step or site");
  const int scan = sq_nearest_scan(dataset, step, site);
  if (scan < 0)
    return SQUALL_OK;
  if (dataset->kept && dataset->kept_scan == scan && dataset->kept_fields == fields) {
    *volume = dataset->kept;
    dataset->kept = NULL;
    return SQUALL_OK;
  }
  squall_job quiet = *job; /* Gridding has already given this scan's warnings. */
  quiet.warn = NULL;
  squall_status status = squall_catalog_analyse(dataset->catalog, scan, fields,
                                                &dataset->options.analysis, volume, &quiet);
  return status == SQUALL_OK ? status : SQ_FAIL(job, status, "%s", quiet.message);
}

static squall_status search_site(const squall_dataset *dataset, int scan, squall_mesocyclone **list,
                                 int *count, squall_job *job) {
  squall_volume *volume;
  squall_status status = squall_catalog_analyse(dataset->catalog, scan, SQUALL_MESOCYCLONE_FIELDS,
                                                &dataset->options.analysis, &volume, job);
  if (status == SQUALL_OK)
    status = squall_find_mesocyclones(volume, list, count, job);
  squall_volume_destroy(volume);
  if (status != SQUALL_BAD_INPUT || dataset->info.site_count == 1)
    return status;
  sq_warn(job, "%s. It is left out.", job->message);
  return SQUALL_OK;
}

squall_status squall_dataset_mesocyclones(squall_dataset *dataset, int step,
                                          squall_mesocyclone **list, int *count, squall_job *job) {
  *list = NULL;
  *count = 0;
  if (step < 0 || step >= dataset->info.step_count)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no time step %d", step);
  if (dataset->store)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: a store holds no gates. Mesocyclones need the radar files.",
                   sq_store_name(dataset->store));
  squall_status status = SQUALL_OK;
  for (int site = 0; status == SQUALL_OK && site < dataset->info.site_count; site++) {
    const int scan = sq_nearest_scan(dataset, step, site);
    status = scan < 0 ? SQUALL_OK : search_site(dataset, scan, list, count, job);
  }
  if (status != SQUALL_OK) {
    free(*list);
    *list = NULL;
    *count = 0;
  }
  return status;
}

int sq_nearest_site(const squall_dataset *dataset, int step, const sq_section *section) {
  int nearest = -1;
  double least_km = INFINITY, place[2];
  sq_section_place(section, section->length_km / 2, place);
  for (int site = 0; site < dataset->info.site_count; site++) {
    const double km = squall_site_distance_km(&dataset->sites[site], place[0], place[1]);
    if (km < least_km && sq_nearest_scan(dataset, step, site) >= 0) {
      least_km = km;
      nearest = site;
    }
  }
  return nearest;
}

squall_status sq_dataset_tilts(squall_dataset *dataset, int step, int site, sq_radar_tilts *tilts,
                               squall_job *job) {
  tilts->count = 0;
  if (site < 0)
    return SQUALL_OK;
  squall_volume *volume;
  SQ_TRY(squall_dataset_volume(dataset, step, site, 1U << SQUALL_REFLECTIVITY, &volume, job));
  if (volume) {
    tilts->site = squall_volume_describe(volume).site;
    tilts->count = sq_list_visits(volume, tilts->visits);
  }
  squall_volume_destroy(volume);
  return SQUALL_OK;
}

bool sq_is_lone_range_height(const squall_dataset *dataset, int step) {
  const int scan = dataset->info.site_count == 1 ? sq_nearest_scan(dataset, step, 0) : -1;
  return scan >= 0 && dataset->catalog->scans[scan].whole.range_height;
}

squall_status sq_range_height_ends(squall_dataset *dataset, int step, squall_field field,
                                   double ends[4], squall_job *job) {
  squall_volume *volume;
  SQ_TRY(squall_dataset_volume(dataset, step, 0, 1U << field, &volume, job));
  if (!volume)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "the step has no scan");
  const sq_radial *radials = volume->sweeps->radials;
  const int count = volume->sweeps->info.radial_count;
  const double azimuth_deg = radials[count / 2].azimuth_deg;
  double reach_m[2] = {0, 1000};
  for (const sq_radial *r = radials; r < radials + count; r++) {
    const sq_gates *g = &r->gates[field];
    const double ground_m =
        sq_beam_at_range(r->elevation_deg, g->first_gate_m + (double)g->stored * g->spacing_m)
            .ground_m;
    const bool behind = fabs(remainder(r->azimuth_deg - azimuth_deg, 360)) > 90;
    reach_m[!behind] = fmax(reach_m[!behind], ground_m);
  }
  for (size_t end = 0; end < 2; end++) {
    const sq_place place =
        sq_travel((sq_place){volume->info.site.latitude_deg, volume->info.site.longitude_deg},
                  azimuth_deg + (end ? 0 : 180), reach_m[end]);
    ends[2 * end] = place.latitude_deg;
    ends[2 * end + 1] = remainder(place.longitude_deg, 360);
  }
  squall_volume_destroy(volume);
  return SQUALL_OK;
}
