/* Each gate goes to the four columns round it. A column is then read between the tilts over it. */
#include "wind/cones.h"

#include "geo/ground_path.h"
#include "wind/air.h"

#include <stdlib.h>

/* Tilts that are farther apart than both of these are not interpolated between. */
#define WIDEST_GAP_KM 3.5F
#define WIDEST_GAP_BEAMS 2.0F
/* A column has a value if gates with an echo have this share of its weight. */
#define LEAST_ECHO_SHARE 0.4F

typedef struct {
  float sum, echo, all;
} tally;

static void add_radial(const sq_cones *c, const sq_tilt *tilt, sq_tilt_radial radial,
                       double azimuth_deg, const float *ground_m, tally *tallies) {
  const sq_wind_grid *g = c->grid;
  const sq_ground_path path = sq_ground_path_from(&g->map, &c->tilt_set->source.site, azimuth_deg);
  for (unsigned i = 0; i < radial.count && ground_m[i] < 1000 * SQ_WIND_REACH_KM; i++) {
    const double x = (sq_ground_path_km(&path, 0, ground_m[i]) - g->first_km[0]) / g->step_km[0],
                 y = (sq_ground_path_km(&path, 1, ground_m[i]) - g->first_km[1]) / g->step_km[1];
    if (!(x >= 0 && y >= 0 && x < g->size[0] - 1 && y < g->size[1] - 1))
      continue;
    const unsigned code = sq_tilt_code(tilt, c->tilt_set->encoding.bits == 16, radial, i);
    const float across = (float)(x - (int)x), along = (float)(y - (int)y),
                echo = code >= SQ_FIRST_ECHO ? 1 : 0;
    for (int k = 0; k < 4; k++) {
      tally *t = &tallies[((size_t)y + (size_t)(k >> 1)) * (size_t)g->size[0] + (size_t)x +
                          (size_t)(k & 1)];
      const float weight = (k & 1 ? across : 1 - across) * (k & 2 ? along : 1 - along);
      *t = (tally){t->sum + weight * echo * (float)code, t->echo + weight * echo, t->all + weight};
    }
  }
}

static squall_status tilt_task(void *context, size_t index, int thread, squall_job *job) {
  (void)thread;
  const sq_cones *c = context;
  const sq_tilt *tilt = &c->tilt_set->tilts[index];
  tally *tallies = calloc(c->column_count, sizeof *tallies);
  float *ground_m = calloc((size_t)tilt->layout.gate_count + 1, sizeof *ground_m);
  const bool ready = tallies && ground_m;
  for (int i = 0; ready && i < tilt->layout.gate_count; i++)
    ground_m[i] = (float)sq_beam_at_range(
                      tilt->elevation_deg,
                      fmax(tilt->layout.first_gate_m + i * tilt->layout.gate_spacing_m, 0))
                      .ground_m;
  /* A radial is as wide as its spacing. It is laid down twice, so that far off it misses no column.
   */
  for (int i = 0; ready && i < 2 * tilt->radial_count; i++)
    add_radial(c, tilt, tilt->radials[i / 2],
               (tilt->headings[i / 2] + (i % 2 ? 0.25 : -0.25) * tilt->spacing) * 360 /
                   SQ_AZIMUTH_BINS,
               ground_m, tallies);
  const sq_encoding *e = &c->tilt_set->encoding;
  for (size_t i = 0; ready && i < c->column_count; i++)
    c->means[index * c->column_count + i] =
        tallies[i].echo > LEAST_ECHO_SHARE * tallies[i].all
            ? (float)(e->offset + e->scale * tallies[i].sum / tallies[i].echo)
            : NAN;
  free(tallies);
  free(ground_m);
  return ready ? SQUALL_OK : SQ_NO_MEMORY(job);
}

squall_status sq_cones_make(const sq_tilt_set *tilt_set, const sq_wind_grid *grid, sq_cones *cones,
                            squall_job *job) {
  const size_t columns = (size_t)grid->size[0] * (size_t)grid->size[1],
               tilts = (size_t)tilt_set->tilt_count;
  *cones = (sq_cones){tilt_set, grid, columns, malloc((tilts * columns + 1) * sizeof(float))};
  return cones->means ? sq_parallel(job, NULL, tilts, tilt_task, cones) : SQ_NO_MEMORY(job);
}

bool sq_cones_column(const sq_cones *c, int x, int y, sq_look *looks) {
  const sq_wind_grid *g = c->grid;
  const sq_tilt_set *set = c->tilt_set;
  const float *means = c->means + (size_t)y * (size_t)g->size[0] + (size_t)x;
  /* These start with an entry for the air under the lowest tilt, and end with one over the highest.
   */
  float values[SQ_MAX_TILTS + 2] = {NAN}, heights_km[SQ_MAX_TILTS + 2] = {-INFINITY};
  bool any = false;
  for (int t = 0; t < set->tilt_count; t++)
    any |= !isnan(values[t + 1] = means[(size_t)t * c->column_count]);
  if (!any)
    return false;
  const squall_site *site = &set->source.site;
  double back_m[2];
  sq_offset_to(sq_map_place(&g->map, (double[]){g->first_km[0] + x * g->step_km[0],
                                                g->first_km[1] + y * g->step_km[1]}),
               (sq_place){site->latitude_deg, site->longitude_deg}, back_m);
  const double ground_m = fmax(hypot(back_m[0], back_m[1]), 1);
  for (int t = 0; t < set->tilt_count; t++)
    heights_km[t + 1] =
        (float)(site->height_m +
                sq_beam_over_ground(set->tilts[t].elevation_deg, ground_m).height_m) /
        1000;
  const float beam_km = (float)(ground_m * set->beam_width_deg * SQ_RADIAN / 1000),
              reach_km = fmaxf(beam_km, (float)g->step_km[2]) / 2;
  values[set->tilt_count + 1] = NAN;
  heights_km[set->tilt_count + 1] = INFINITY;
  for (int z = 0, above = 1; z < g->size[2]; z++) {
    const float km = (float)(g->first_km[2] + z * g->step_km[2]);
    while (heights_km[above] < km)
      above++;
    const float down = isnan(values[above - 1]) ? INFINITY : km - heights_km[above - 1],
                up = isnan(values[above]) ? INFINITY : heights_km[above] - km;
    looks[z].value =
        down + up <= fmaxf(WIDEST_GAP_KM, WIDEST_GAP_BEAMS * beam_km)
            ? values[above - 1] + (values[above] - values[above - 1]) * down / (down + up)
        : fminf(down, up) <= reach_km ? values[down < up ? above - 1 : above]
                                      : NAN;
    /* The earth curves away under the beam, which is therefore steeper here than the straight line
     * from the antenna. */
    const double rise = (1000 * km - site->height_m) / ground_m +
                        ground_m / (2 * SQ_EFFECTIVE_RADIUS_M),
                 length = sqrt(1 + rise * rise);
    looks[z] = (sq_look){looks[z].value,
                         {(float)(-back_m[0] / ground_m / length),
                          (float)(-back_m[1] / ground_m / length), (float)(rise / length)}};
  }
  return true;
}
