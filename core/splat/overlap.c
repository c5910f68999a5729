/* Shares follow the mosaic's weights, among the radars whose beams pass through a place. */
#include "splat/overlap.h"

#include "base/lanes_portable.h"

#include "mosaic/profile.h"

/* A radar with less than this of the best one's weight gets no share, and its gates are dropped. */
#define NEGLIGIBLE 0.15F

static void weigh(const sq_radar *radar, sq_address tile, sq_shares *weights) {
  const squall_site *site = &radar->stack.source.site;
  double corners[4][2];
  for (int c = 0; c < 4; c++) {
    const int x = tile.at[0] + c % 2, y = tile.at[1] + c / 2;
    sq_offset_to((sq_place){site->latitude_deg, site->longitude_deg},
                 sq_mercator_inverse((double)x / SQ_TILES_ROUND, (double)y / SQ_TILES_ROUND),
                 corners[c]);
  }
  for (int j = 0; j <= SQ_SHARE_CELLS; j++)
    for (int i = 0; i <= SQ_SHARE_CELLS; i++) {
      double x = (double)i / SQ_SHARE_CELLS, y = (double)j / SQ_SHARE_CELLS, offset[2];
      for (int k = 0; k < 2; k++)
        offset[k] = (1 - y) * ((1 - x) * corners[0][k] + x * corners[1][k]) +
                    y * ((1 - x) * corners[2][k] + x * corners[3][k]);
      float ground_m = (float)fmin(hypot(offset[0], offset[1]), SQ_MAX_RANGE_M);
      const sq_layers *cover = &radar->cover[(int)ground_m / SQ_COVER_M];
      float weight = distance_weight(radar, ground_m);
      for (int k = 0; k < SQ_SHARE_LAYERS; k++) {
        int seen =
            __builtin_popcount(cover->words[4 * k / SQ_WORD_LAYERS] >> 4 * k % SQ_WORD_LAYERS & 15);
        weights->at[j][i][k] = weight * ((float)seen + 1e-4F);
      }
    }
}

void sq_share_tile(const sq_plan *plan, size_t tile, bool nearest, sq_shares *shares) {
  const sq_contact *contacts = plan->contacts + plan->starts[tile];
  const size_t count = plan->starts[tile + 1] - plan->starts[tile];
  for (size_t i = 0; i < count; i++)
    weigh(plan->radars[contacts[i].radar], plan->tiles[tile].address, &shares[i]);
  for (size_t place = 0; place < sizeof shares->at / sizeof(float); place++) {
    float best = 0, total = 0;
    for (size_t i = 0; i < count; i++)
      best = SQ_MAX(best, ((float *)&shares[i])[place]);
    for (size_t i = 0; i < count; i++) {
      float *share = (float *)&shares[i] + place;
      *share = nearest ? (float)(*share == best) : SQ_MAX(*share - NEGLIGIBLE * best, 0);
      total += *share;
    }
    for (size_t i = 0; i < count; i++)
      ((float *)&shares[i])[place] /= total;
  }
}
