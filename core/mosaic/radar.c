/* Builds a radar's tables. */
#include "kernel/lanes.h"

#include "kernel/profile.h"
#include "mosaic/radar.h"

#include <stdlib.h>
#include <string.h>

enum { BINS_PER_SECTOR = SQ_AZIMUTH_BINS / SQ_SECTORS };

static void describe_tilts(sq_radar *radar) {
  const sq_tilt_set *tilt_set = &radar->tilt_set;
  sq_radar_tables *tables = &radar->tables;
  tables->tilt_count = tilt_set->tilt_count;
  tables->bits = tilt_set->encoding.bits;
  tables->antenna_m = (float)tilt_set->source.site.height_m;
  tables->freshness = tilt_set->freshness;
  tables->fading = sq_fading_of(&tilt_set->encoding);
  tables->half_beam = (float)(tilt_set->beam_width_deg / 2 * SQ_RADIAN);
  for (int i = 0; i < tilt_set->tilt_count; i++) {
    const sq_tilt *tilt = &tilt_set->tilts[i];
    tables->tilts[i] = (sq_tilt_gates){tilt->codes, tilt->radials, tilt->bearings};
    tables->fold[i] = tilt->fold;
    tables->sine[i] = (float)sin(tilt->elevation_deg * SQ_RADIAN);
    tables->cosine[i] = (float)cos(tilt->elevation_deg * SQ_RADIAN);
    tables->first_gate_m[i] = (float)tilt->layout.first_gate_m;
    tables->per_metre[i] = (float)(1 / tilt->layout.gate_spacing_m);
    tables->gate_count[i] = (float)tilt->layout.gate_count;
    tables->per_quarter[i] = 4 / tables->gate_count[i];
    /* This limit spans the gaps of every pattern in use, but not a run of lost cuts. */
    if (i + 1 < tilt_set->tilt_count &&
        tilt[1].elevation_deg - tilt->elevation_deg <= 3.5 + 0.5 * tilt->elevation_deg)
      tables->bridges |= 1U << i;
  }
}

/* Finds how far along the ground some beam is still under the top of the grid, by asking the kernel
 * itself. */
static void find_reach(sq_radar *radar) {
  enum { STEP_M = 500 };
  for (int step = (int)SQ_MAX_RANGE_M / STEP_M; step >= 0 && radar->tables.reach_m == 0; step--) {
    profile p;
    coverage s = {0};
    take_profile(&p, &radar->tables, ((float)step + 0.5F) * STEP_M, 0, true, 0, 0, 0);
    add_coverage(&s, &p);
    for (int k = 0; k < SQ_LAYER_WORDS; k++)
      radar->tables.reach_m = s.seen[k] ? (float)(step + 2) * STEP_M : radar->tables.reach_m;
  }
  radar->tables.reach_m = fminf(radar->tables.reach_m, (float)SQ_MAX_RANGE_M);
}

/* Sets `marks` to `bit` for each annulus in which a radial has anything but clear air, within a
 * gate. `edges` are the gates over the edges of the annuli. */
SQ_INLINE void mark_radial(const sq_tilt *tilt, bool wide, sq_tilt_radial radial, const int *edges,
                           int annuli, uint32_t bit, uint32_t *marks) {
  for (int annulus = 0; annulus < annuli; annulus++) {
    int first = SQ_MAX(edges[annulus] - 1, 0),
        last = SQ_MIN(edges[annulus + 1] + 1, radial.stored - 1);
    bool busy = edges[annulus + 1] + 1 >= radial.count && radial.count < tilt->layout.gate_count;
    for (int gate = first; gate <= last && !busy; gate++)
      busy = sq_tilt_code(tilt, wide, radial, (unsigned)gate) != SQ_CODE_CLEAR;
    marks[annulus] = busy ? bit : 0;
  }
}

SQ_VECTORISED static void find_busy(sq_radar *radar, int index) {
  const sq_tilt *tilt = &radar->tilt_set.tilts[index];
  int edges[SQ_ANNULI + 1], annuli = 0;
  for (int annulus = 0; annulus <= SQ_ANNULI; annulus++) {
    double range_m =
        sq_beam_over_ground(tilt->elevation_deg, (double)annulus * SQ_ANNULUS_M).range_m;
    double gate = (range_m - tilt->layout.first_gate_m) / tilt->layout.gate_spacing_m + 0.5;
    edges[annulus] = (int)SQ_CLAMP(gate, -2, tilt->layout.gate_count + 1);
    annuli += annulus < SQ_ANNULI && edges[annulus] <= tilt->layout.gate_count;
  }
  uint32_t marks[SQ_ANNULI];
  unsigned marked = SQ_NO_RADIAL + 1;
  for (int bin = 0; bin < SQ_AZIMUTH_BINS; bin++) {
    unsigned nearest = SQ_NEAREST_RADIAL(tilt->bearings[bin]);
    if (nearest == marked && bin % BINS_PER_SECTOR != 0)
      continue;
    sq_tilt_radial radial = nearest == SQ_NO_RADIAL ? (sq_tilt_radial){0} : tilt->radials[nearest];
    if (nearest != marked && radar->tilt_set.encoding.bits == 16)
      mark_radial(tilt, true, radial, edges, annuli, 1U << index, marks);
    else if (nearest != marked)
      mark_radial(tilt, false, radial, edges, annuli, 1U << index, marks);
    marked = nearest;
    for (int annulus = 0; annulus < annuli; annulus++)
      radar->tables.busy[bin / BINS_PER_SECTOR * SQ_ANNULI + annulus] |= marks[annulus];
  }
}

/* Makes all of a radar but its VPRs. */
static squall_status make_tables(sq_tilt_set *tilt_set, sq_radar **radar, squall_job *job) {
  sq_radar *made = *radar = calloc(1, sizeof **radar);
  if (!made) {
    sq_tilt_set_free(tilt_set);
    return SQ_NO_MEMORY(job);
  }
  made->tilt_set = *tilt_set;
  describe_tilts(made);
  find_reach(made);
  for (int i = 0; i < made->tilt_set.tilt_count; i++)
    find_busy(made, i);
  return SQUALL_OK;
}

squall_status sq_radar_create(sq_tilt_set *tilt_set, sq_radar **radar, squall_job *job) {
  SQ_TRY(make_tables(tilt_set, radar, job));
  sq_radar *made = *radar;
  bool reflectivity = made->tilt_set.encoding.first_blended == SQ_CODE_CLEAR;
  return !reflectivity || sq_find_vprs(&made->tilt_set, made->tables.half_beam, &made->tables.vprs)
             ? SQUALL_OK
             : SQ_NO_MEMORY(job);
}

squall_status sq_radar_create_moved(const sq_radar *faded, sq_tilt_set *tilt_set,
                                    const sq_motion *motion, sq_radar **radar, squall_job *job) {
  SQ_TRY(make_tables(tilt_set, radar, job));
  sq_radar *made = *radar;
  made->recipe = faded->recipe;
  made->motion = malloc(sizeof *motion);
  made->tables.vprs = faded->tables.vprs ? malloc(SQ_VPR_ANNULI * sizeof *made->tables.vprs) : NULL;
  if (!made->motion || (faded->tables.vprs && !made->tables.vprs))
    return SQ_NO_MEMORY(job);
  *made->motion = *motion;
  if (faded->tables.vprs)
    memcpy(made->tables.vprs, faded->tables.vprs, SQ_VPR_ANNULI * sizeof *made->tables.vprs);
  return SQUALL_OK;
}

sq_radar *sq_radar_retain(sq_radar *radar) {
  if (radar)
    radar->extra_owners++;
  return radar;
}

void sq_radar_destroy(sq_radar *radar) {
  if (!radar || radar->extra_owners-- > 0)
    return;
  sq_tilt_set_free(&radar->tilt_set);
  free(radar->tables.vprs);
  free(radar->motion);
  free(radar);
}

bool sq_radar_is_busy(const sq_radar *radar, const double east_north_m[2], double radius_m) {
  double ground_m = hypot(east_north_m[0], east_north_m[1]);
  double sector = atan2(east_north_m[0], east_north_m[1]) / (2 * M_PI) * SQ_SECTORS;
  double half =
      ground_m > radius_m ? asin(radius_m / ground_m) / (2 * M_PI) * SQ_SECTORS : SQ_SECTORS / 2.0;
  int first = (int)fmax(0, (ground_m - radius_m) / SQ_ANNULUS_M);
  int last = (int)fmin(SQ_ANNULI - 1, (ground_m + radius_m) / SQ_ANNULUS_M);
  for (int s = (int)floor(sector - half); s <= (int)floor(sector + half); s++)
    for (int annulus = first; annulus <= last; annulus++)
      if (radar->tables.busy[(s & (SQ_SECTORS - 1)) * SQ_ANNULI + annulus])
        return true;
  return false;
}

double sq_radar_footprint_m(const sq_radar *radar, double ground_m) {
  const sq_tilt *lowest = radar->tilt_set.tilts;
  double across = ground_m * 2 * M_PI / SQ_CLAMP(lowest->radial_count, 360, 720);
  return sqrt(lowest->layout.gate_spacing_m * across);
}
