/* Finds where the radars of a step overlap, and lays the wind's grid there. */
#include "dataset/winds.h"

#include "dataset/radars.h"
#include "squall/sites.h"
#include "squall/time.h"
#include "wind/air.h"
#include "wind/retrieval.h"

#include <stdlib.h>

#define TOP_KM 16.0
#define LEVEL_KM 0.5
#define FINEST_KM 0.25
/* The grid goes this far past the box that is asked for, since the wind is worst at its sides. */
#define MARGIN_KM 6.0
/* A node takes 121 bytes while it is solved. */
#define MOST_NODES 6e6
/* Radars that are nearer together than this see all that is worth seeing along one line. */
#define SHORTEST_BASELINE_KM 3.0

static const char *name_of(const squall_dataset *dataset) {
  return dataset->store ? sq_store_name(dataset->store)
                        : squall_catalog_scan(dataset->catalog, 0).name;
}

static squall_status require_gates(const squall_dataset *dataset, squall_job *job) {
  return dataset->store
             ? SQ_FAIL(job, SQUALL_BAD_INPUT,
                       "%s: a store holds no gates. Winds need the radar files.", name_of(dataset))
             : SQUALL_OK;
}

squall_status sq_check_winds(const squall_dataset *dataset, squall_job *job) {
  SQ_TRY(require_gates(dataset, job));
  if (dataset->info.site_count < 2)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: one radar measures only the wind along its beams. The 3D wind needs two "
                   "that see the same storm. One gives a wind profile.",
                   name_of(dataset));
  return SQUALL_OK;
}

squall_status sq_dataset_profile(squall_dataset *dataset, int step, int site,
                                 sq_wind_profile *profile, squall_job *job) {
  SQ_TRY(require_gates(dataset, job));
  squall_volume *volume;
  SQ_TRY(squall_dataset_volume(dataset, step, site, SQ_PROFILE_FIELDS, &volume, job));
  *profile = (sq_wind_profile){dataset->sites[site], .time_ms = dataset->times[step]};
  const squall_status status = volume ? sq_find_profile(volume, profile, job) : SQUALL_OK;
  squall_volume_destroy(volume);
  return status;
}

static void box_of(const squall_map *map, const sq_tilt_set *velocity, double box[4]) {
  const squall_site *site = &velocity->source.site;
  const double km = sq_wind_reach_km(velocity) * cos(map->latitude_deg * SQ_RADIAN) /
                    cos(site->latitude_deg * SQ_RADIAN);
  double xy[2];
  squall_map_project(map, site->latitude_deg, site->longitude_deg, xy);
  for (int side = 0; side < 4; side++)
    box[side] = xy[side / 2] + (side % 2 ? km : -km);
}

static bool intersect(double box[4], const double other[4]) {
  for (int side = 0; side < 4; side++)
    box[side] = side % 2 ? fmin(box[side], other[side]) : fmax(box[side], other[side]);
  return box[0] < box[1] && box[2] < box[3];
}

/* Lists the radars that overlap another within the box that is asked for, and sets the box round
 * all such overlaps. */
static size_t find_overlaps(const squall_map *map, const sq_step_radars *s, const double asked[4],
                            sq_doppler_radar *radars, double box[4]) {
  sq_radar *const *all = s->radars[SQUALL_DEALIASED_VELOCITY];
  size_t count = 0;
  memcpy(box, (double[]){INFINITY, -INFINITY, INFINITY, -INFINITY}, 4 * sizeof *box);
  for (size_t i = 0; i < s->counts[SQUALL_DEALIASED_VELOCITY]; i++) {
    const sq_tilt_set *own = &all[i]->tilt_set;
    radars[count] = (sq_doppler_radar){NULL, NULL};
    for (size_t k = 0; k < s->counts[SQUALL_DEALIASED_VELOCITY]; k++) {
      const sq_tilt_set *other = &all[k]->tilt_set;
      const double baseline_km = squall_site_distance_km(
          &own->source.site, other->source.site.latitude_deg, other->source.site.longitude_deg);
      double shared[4], second[4];
      box_of(map, own, shared);
      box_of(map, other, second);
      if (baseline_km < SHORTEST_BASELINE_KM ||
          baseline_km > sq_wind_reach_km(own) + sq_wind_reach_km(other) ||
          !intersect(shared, second) || !intersect(shared, asked))
        continue;
      radars[count].velocity = own;
      for (int side = 0; side < 4; side++)
        box[side] = side % 2 ? fmax(box[side], shared[side]) : fmin(box[side], shared[side]);
    }
    for (size_t k = 0; k < s->counts[SQUALL_REFLECTIVITY]; k++)
      if (strcmp(s->radars[SQUALL_REFLECTIVITY][k]->tilt_set.source.site.id, own->source.site.id) ==
          0)
        radars[count].reflectivity = &s->radars[SQUALL_REFLECTIVITY][k]->tilt_set;
    count += radars[count].velocity != NULL;
  }
  return count;
}

static squall_status lay_out(const sq_doppler_radar *radars, size_t count, const double box[4],
                             double spacing_km, sq_wind_grid *g, squall_job *job) {
  double ground_km = TOP_KM;
  for (size_t i = 0; i < count; i++)
    ground_km = fmin(ground_km, radars[i].velocity->source.site.height_m / 1000);
  g->first_km[2] = ground_km;
  g->step_km[2] = LEVEL_KM;
  g->size[2] = (int)ceil((TOP_KM - ground_km) / LEVEL_KM) + 1;
  const double finest_km = sqrt((box[1] - box[0]) * (box[3] - box[2]) * g->size[2] / MOST_NODES);
  if (spacing_km > 0 && fmax(spacing_km, FINEST_KM) < finest_km)
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the wind would have more than %.0f nodes, which is the limit. Choose a smaller "
                   "region, or a spacing of %.1f km or more",
                   MOST_NODES, ceil(10 * finest_km) / 10);
  for (size_t axis = 0; axis < 2; axis++) {
    g->step_km[axis] = spacing_km > 0 ? fmax(spacing_km, FINEST_KM) : ceil(finest_km);
    g->first_km[axis] = g->step_km[axis] * floor(box[2 * axis] / g->step_km[axis]);
    g->size[axis] =
        (int)fmax(ceil((box[2 * axis + 1] - g->first_km[axis]) / g->step_km[axis]) + 1, 3);
  }
  return SQUALL_OK;
}

static squall_status retrieve(const squall_dataset *dataset, int step, const sq_step_radars *s,
                              const sq_wind_options *o, sq_doppler_radar *radars, sq_wind *wind,
                              squall_job *job) {
  const bool everywhere = o->box_km[0] == o->box_km[1] && o->box_km[2] == o->box_km[3];
  double asked[4], box[4];
  for (int side = 0; side < 4; side++)
    asked[side] = o->box_km[side] + (side % 2 ? 1 : -1) * (everywhere ? INFINITY : MARGIN_KM);
  const size_t count = find_overlaps(&dataset->info.map, s, asked, radars, box);
  if (count < 2)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s and the other inputs: at %s no two radars with velocity see the same air%s. "
                   "The 3D wind needs two within %.0f km of it.",
                   name_of(dataset), squall_time_format(dataset->times[step]).text,
                   everywhere ? "" : " in the region", SQ_WIND_REACH_KM);
  SQ_TRY(lay_out(radars, count, box, o->spacing_km, &wind->grid, job));
  return sq_retrieve_wind(radars, count, o->freezing_km > 0 ? o->freezing_km : SQ_USUAL_FREEZING_KM,
                          wind, job);
}

squall_status sq_dataset_wind(squall_dataset *dataset, int step, const sq_wind_options *options,
                              sq_wind *wind, squall_job *job) {
  *wind = (sq_wind){.grid.map = dataset->info.map};
  SQ_TRY(sq_check_winds(dataset, job));
  const double *box = options->box_km;
  if (!(options->spacing_km >= 0 && options->spacing_km <= 100 && box[0] <= box[1] &&
        box[2] <= box[3]))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "a wind needs a spacing of up to 100 km, and a region from west to east and "
                   "from south to north");
  sq_step_radars s;
  sq_doppler_radar *radars = malloc(((size_t)dataset->info.site_count + 1) * sizeof *radars);
  squall_status status = sq_read_step_radars(dataset, step, SQ_PROFILE_FIELDS, false, &s, job);
  if (status == SQUALL_OK)
    status = radars ? retrieve(dataset, step, &s, options, radars, wind, job) : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK && isnan(wind->misfit_m_s))
    sq_warn(
        job,
        "nowhere at %s do two beams cross at %g degrees or more in echo, so the wind is not known.",
        squall_time_format(dataset->times[step]).text, SQ_LEAST_CROSSING_DEG);
  if (status == SQUALL_OK && dataset->schedule == SQ_ONE_EACH &&
      dataset->options.advect == SQUALL_ADVECT_AUTO)
    sq_note(&dataset->notes,
            SQUALL_NOTE "one scan of each radar shows no motion, so the wind takes the storms to "
                        "stand still. Give their motion to advect by.");
  free(radars);
  sq_step_radars_free(&s);
  sq_notes_give(&dataset->notes, job);
  return status;
}
