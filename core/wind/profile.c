/* A layer's gates are averaged in sectors, so that a storm on one side counts for no more than the
 * thin echo on the other. One wind is fitted to the sectors, and again without those that are far
 * from it. */
#include "wind/profile.h"

#include "polar/polar.h"
#include "storm/winds.h"
#include "wind/air.h"

#include <stdlib.h>

enum { SECTORS = 36, LEAST_GATES = 8, LEAST_SECTORS = 10, PASSES = 3 };
#define NEAREST_M 3000.0
#define FARTHEST_M 80000.0
#define STEEPEST_DEG 35.0
/* Ground clutter stands still, so gates that are slower than this are left out. */
#define STILL_M_S 1.0F
#define MOST_RMS_M_S 6.0
/* This is the least variance of the beams' directions along any axis. A full circle has 0.5, and
 * 100 degrees of one 0.2. */
#define LEAST_SPREAD 0.2

typedef struct {
  double count, sum, east, north; /* The last two sum the beams' directions. */
} sector;

static float dbz_at(const sq_radial *radial, double range_m) {
  const sq_gates *g = &radial->gates[SQUALL_REFLECTIVITY];
  const double gate = g->count ? (range_m - g->first_gate_m) / g->spacing_m + 0.5 : -1;
  return gate >= 0 && gate < g->count
             ? sq_gate_value(g->coding, (int)sq_gate_code(g, (unsigned)gate))
             : NAN;
}

static void add_radial(const squall_site *site, const sq_radial *radial, sector layers[][SECTORS]) {
  const sq_gates *g = &radial->gates[SQUALL_DEALIASED_VELOCITY];
  const double azimuth = radial->azimuth_deg * SQ_RADIAN, east = sin(azimuth), north = cos(azimuth);
  const double level = cos(radial->elevation_deg * SQ_RADIAN),
               rise = sin(radial->elevation_deg * SQ_RADIAN);
  for (unsigned i = 0; i < g->stored; i++) {
    const double range_m = g->first_gate_m + (double)i * g->spacing_m;
    const float v = sq_gate_value(g->coding, (int)sq_gate_code(g, i));
    if (range_m < NEAREST_M || range_m > FARTHEST_M || !(fabsf(v) >= STILL_M_S))
      continue;
    const double height_m = sq_beam_at_range(radial->elevation_deg, range_m).height_m,
                 layer = height_m / SQ_PROFILE_LAYER_M;
    if (!(layer >= 0 && layer < SQ_PROFILE_LAYERS))
      continue;
    const float dbz = dbz_at(radial, range_m);
    const double fall = isnan(dbz) ? 0
                                   : sq_fall_speed(dbz, (float)(site->height_m + height_m) / 1000,
                                                   (float)SQ_USUAL_FREEZING_KM);
    sector *s = &layers[(int)layer][(int)(radial->azimuth_deg * SECTORS / 360) % SECTORS];
    *s = (sector){s->count + 1, s->sum + (v + fall * rise) / level, s->east + east,
                  s->north + north};
  }
}

static double error_of(const sector *s, const sq_profile_level *l) {
  return (s->sum - s->east * l->east_m_s - s->north * l->north_m_s) / s->count;
}

static bool fit_layer(const sector sectors[SECTORS], sq_profile_level *l) {
  l->rms_m_s = INFINITY;
  for (int pass = 0; pass < PASSES; pass++) {
    const sq_profile_level before = *l;
    sq_wind_fit f = {0};
    double squares = 0;
    for (const sector *s = sectors; s < sectors + SECTORS; s++)
      if (s->count >= LEAST_GATES && fabs(error_of(s, &before)) <= 2 * before.rms_m_s + 1) {
        sq_wind_fit_add(&f, s->east / s->count, s->north / s->count, 1, s->sum / s->count);
        squares += pow(s->sum / s->count, 2);
      }
    if (f.n < LEAST_SECTORS ||
        (f.ss + f.kk) / 2 - hypot((f.ss - f.kk) / 2, f.sk) < LEAST_SPREAD * f.n)
      return false;
    const double both = f.ss * f.kk - f.sk * f.sk;
    l->east_m_s = (f.vs * f.kk - f.vk * f.sk) / both;
    l->north_m_s = (f.vk * f.ss - f.vs * f.sk) / both;
    l->rms_m_s = sqrt(fmax(squares - l->east_m_s * f.vs - l->north_m_s * f.vk, 0) / f.n);
  }
  return l->rms_m_s <= MOST_RMS_M_S;
}

squall_status sq_find_profile(const squall_volume *volume, sq_wind_profile *profile,
                              squall_job *job) {
  const squall_volume_info *info = &volume->info;
  *profile = (sq_wind_profile){info->site, info->time_ms, .simulated = info->simulated};
  if (!(info->fields & 1U << SQUALL_DEALIASED_VELOCITY))
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: it has no tilts of velocity, which a wind profile needs", volume->name);
  sector(*layers)[SECTORS] = calloc(SQ_PROFILE_LAYERS, sizeof *layers);
  if (!layers)
    return SQ_NO_MEMORY(job);
  for (const sq_radial *r = volume->radials; r < volume->radials + volume->radial_count; r++)
    if (r->elevation_deg <= STEEPEST_DEG)
      add_radial(&info->site, r, layers);
  for (int i = 0; i < SQ_PROFILE_LAYERS; i++) {
    profile->levels[profile->count] =
        (sq_profile_level){.height_m = info->site.height_m + (i + 0.5) * SQ_PROFILE_LAYER_M};
    profile->count += fit_layer(layers[i], &profile->levels[profile->count]);
  }
  free(layers);
  return SQUALL_OK;
}

double sq_wind_from_deg(const sq_profile_level *level) {
  return fmod(atan2(level->east_m_s, level->north_m_s) / SQ_RADIAN + 180, 360);
}
