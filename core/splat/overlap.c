/* Shares follow the mosaic's weights, among the radars whose beams pass through a place. */
#include "splat/overlap.h"

#include "kernel/lanes.h"

#include "kernel/profile.h"

/* A radar with less than this fraction of the best one's weight gets none, and its gates are
 * dropped. */
#define NEGLIGIBLE 0.15F

/* A beam that is clear under all of a radar's echo may be blocked, so it counts for this little. It
 * has no gates to draw, and must not take the share of a radar that has. */
#define MAYBE_BLOCKED 1e-3F

static int count_layers(const coverage *s, int group) {
  return __builtin_popcount(s->seen[4 * group / SQ_WORD_LAYERS] >> 4 * group % SQ_WORD_LAYERS & 15);
}

static void weigh_column(const sq_radar *radar, const double east_north_m[2],
                         float weights[SQ_OVERLAP_LAYERS]) {
  const float ground_m = (float)fmin(hypot(east_north_m[0], east_north_m[1]), SQ_MAX_RANGE_M);
  const double turns = atan2(-east_north_m[0], -east_north_m[1]) / (2 * M_PI) + 0.5;
  const uint32_t bin = (uint32_t)(turns * SQ_AZIMUTH_BINS) % SQ_AZIMUTH_BINS;
  profile p;
  coverage known = {0}, trusted = {0};
  take_profile(&p, &radar->tables, ground_m, bin, true,
               radar->tables.busy[bin / (SQ_AZIMUTH_BINS / SQ_SECTORS) * SQ_ANNULI +
                                  (int)ground_m / SQ_ANNULUS_M],
               0, 0);
  add_coverage(&known, &p);
  const uint32_t from_lowest_echo = p.echoes | (0U - p.echoes);
  p.known &= from_lowest_echo;
  p.joined &= from_lowest_echo;
  add_coverage(&trusted, &p);
  for (int k = 0; k < SQ_OVERLAP_LAYERS; k++)
    weights[k] = distance_weight(&radar->tables, ground_m) *
                 ((float)count_layers(&trusted, k) +
                  MAYBE_BLOCKED * ((float)count_layers(&known, k) + 1e-4F));
}

static void weigh(const sq_radar *radar, sq_place place, sq_address tile,
                  sq_overlap_weights *weights) {
  double corners[4][2];
  for (int c = 0; c < 4; c++) {
    const int x = tile.at[0] + c % 2, y = tile.at[1] + c / 2;
    sq_offset_to(place, sq_mercator_inverse((double)x / SQ_TILES_ROUND, (double)y / SQ_TILES_ROUND),
                 corners[c]);
  }
  for (int j = 0; j <= SQ_OVERLAP_CELLS; j++)
    for (int i = 0; i <= SQ_OVERLAP_CELLS; i++) {
      double x = (double)i / SQ_OVERLAP_CELLS, y = (double)j / SQ_OVERLAP_CELLS, offset[2];
      for (int k = 0; k < 2; k++)
        offset[k] = (1 - y) * ((1 - x) * corners[0][k] + x * corners[1][k]) +
                    y * ((1 - x) * corners[2][k] + x * corners[3][k]);
      weigh_column(radar, offset, weights->at[j][i]);
    }
}

void sq_weigh_overlap(const sq_plan *plan, size_t tile, bool nearest,
                      sq_overlap_weights *overlaps) {
  const sq_contact *contacts = plan->contacts + plan->starts[tile];
  const size_t count = plan->starts[tile + 1] - plan->starts[tile];
  for (size_t i = 0; i < count; i++) {
    const sq_radar *radar = plan->radars[contacts[i].radar];
    weigh(radar, sq_site_on_grid(&plan->map, &radar->tilt_set.source.site),
          plan->tiles[tile].address, &overlaps[i]);
  }
  for (size_t place = 0; place < sizeof overlaps->at / sizeof(float); place++) {
    float best = 0, total = 0;
    for (size_t i = 0; i < count; i++)
      best = SQ_MAX(best, ((float *)&overlaps[i])[place]);
    for (size_t i = 0; i < count; i++) {
      float *fraction = (float *)&overlaps[i] + place;
      *fraction = nearest ? (float)(*fraction == best) : SQ_MAX(*fraction - NEGLIGIBLE * best, 0);
      total += *fraction;
    }
    for (size_t i = 0; i < count; i++)
      ((float *)&overlaps[i])[place] /= total;
  }
}
