/* A pyramid of sums. A mean leans on the finest scale that has gates, and falls back on the
 * coarser. */
#include "storm/nearby.h"

#include "base/base.h"

#include <stdlib.h>
#include <string.h>

/* A neighbourhood with this many gates has half of its scale's weight. */
#define HALF_FILLED 12.0F

/* How much each scale says of the velocity at its middle. These are inverse variances: velocity
 * strays by about 4, 9 and 13 m/s from the mean of a neighbourhood 6, 24 and 96 km long. */
static const float scale_weights[SQ_NEARBY_SCALES] = {1, 0.2F, 0.09F};

bool sq_nearby_create(sq_nearby *nearby, double farthest_m) {
  nearby->rings = ((int)(SQ_CLAMP(farthest_m, 0, 1e6) / SQ_NEARBY_CELL_M) / 16 + 1) * 16;
  const size_t cells = (size_t)nearby->rings * SQ_NEARBY_SECTORS;
  nearby->added = calloc(cells, sizeof *nearby->added);
  nearby->scratch = calloc(cells, sizeof *nearby->scratch);
  nearby->means = calloc(cells, sizeof *nearby->means);
  return nearby->added && nearby->scratch && nearby->means;
}

void sq_nearby_free(sq_nearby *nearby) {
  free(nearby->added);
  free(nearby->scratch);
  free(nearby->means);
}

/* The sum of the nine cells round one. Sectors wrap, and rings do not. */
SQ_INLINE sq_nearby_cell sum_round(const sq_nearby_cell *cells, int sectors, int rings, int sector,
                                   int ring) {
  sq_nearby_cell total = {0, 0};
  for (int s = sector - 1; s <= sector + 1; s++)
    for (int r = SQ_MAX(ring - 1, 0); r <= SQ_MIN(ring + 1, rings - 1); r++) {
      total.sum += cells[(s & (sectors - 1)) * rings + r].sum;
      total.count += cells[(s & (sectors - 1)) * rings + r].count;
    }
  return total;
}

static void add_scale(sq_nearby *n, const sq_nearby_cell *cells, int scale) {
  const int shift = 2 * scale, sectors = SQ_NEARBY_SECTORS >> shift, rings = n->rings >> shift;
  for (int sector = 0; sector < sectors; sector++)
    for (int ring = 0; ring < rings; ring++) {
      const sq_nearby_cell total = sum_round(cells, sectors, rings, sector, ring);
      const float gain = scale_weights[scale] / (total.count + HALF_FILLED);
      for (int s = sector << shift; total.count > 0 && s < (sector + 1) << shift; s++)
        for (int r = ring << shift; r < (ring + 1) << shift; r++) {
          sq_nearby_mean *mean = &n->means[sq_nearby_index(n, s, r)];
          mean->sum += gain * total.sum;
          mean->weight += gain * total.count;
          mean->count = scale == 0 ? total.count : mean->count;
        }
    }
}

void sq_nearby_update(sq_nearby *n) {
  const size_t cells = (size_t)n->rings * SQ_NEARBY_SECTORS;
  memset(n->means, 0, cells * sizeof *n->means);
  add_scale(n, n->added, 0);
  for (int scale = 1, shift = 2; scale < SQ_NEARBY_SCALES; scale++, shift += 2) {
    memset(n->scratch, 0, (cells >> 2 * shift) * sizeof *n->scratch);
    for (int sector = 0; sector < SQ_NEARBY_SECTORS; sector++)
      for (int ring = 0; ring < n->rings; ring++) {
        sq_nearby_cell *to = &n->scratch[(sector >> shift) * (n->rings >> shift) + (ring >> shift)];
        to->sum += n->added[sq_nearby_index(n, sector, ring)].sum;
        to->count += n->added[sq_nearby_index(n, sector, ring)].count;
      }
    add_scale(n, n->scratch, scale);
  }
}
