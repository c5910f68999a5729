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

/* The cells of the scales lie one after the other, the finest first. */
static size_t start_of(const sq_nearby *n, int scale) {
  size_t start = 0;
  for (int finer = 0; finer < scale; finer++)
    start += (size_t)n->annuli * SQ_NEARBY_SECTORS >> 4 * finer;
  return start;
}

bool sq_nearby_create(sq_nearby *nearby, double farthest_m) {
  nearby->annuli = ((int)(SQ_CLAMP(farthest_m, 0, 1e6) / SQ_NEARBY_CELL_M) / 16 + 1) * 16;
  const size_t cells = start_of(nearby, SQ_NEARBY_SCALES);
  nearby->added = calloc(cells, sizeof *nearby->added);
  nearby->means = calloc(cells, sizeof *nearby->means);
  return nearby->added && nearby->means;
}

void sq_nearby_free(sq_nearby *nearby) {
  free(nearby->added);
  free(nearby->means);
}

static void add_to(sq_nearby_cell *total, sq_nearby_cell cell) {
  *total = (sq_nearby_cell){total->sum + cell.sum, total->count + cell.count};
}

static void coarsen(const sq_nearby *n, int scale) {
  const int sectors = SQ_NEARBY_SECTORS >> 2 * scale, annuli = n->annuli >> 2 * scale;
  const sq_nearby_cell *fine = n->added + start_of(n, scale - 1);
  sq_nearby_cell *cells = n->added + start_of(n, scale);
  memset(cells, 0, (size_t)sectors * (size_t)annuli * sizeof *cells);
  for (int sector = 0; sector < 4 * sectors; sector++)
    for (int annulus = 0; annulus < 4 * annuli; annulus++)
      add_to(&cells[sector / 4 * annuli + annulus / 4], *fine++);
}

/* A scale's means are those of the next coarser, and of the nine cells round each of its own.
 * Sectors wrap, and annuli do not. */
static void find_means(const sq_nearby *n, int scale) {
  const int sectors = SQ_NEARBY_SECTORS >> 2 * scale, annuli = n->annuli >> 2 * scale;
  const sq_nearby_cell *cells = n->added + start_of(n, scale);
  const sq_nearby_mean *coarse = n->means + start_of(n, scale + 1);
  sq_nearby_mean *mean = n->means + start_of(n, scale);
  for (int sector = 0; sector < sectors; sector++) {
    sq_nearby_cell inner = {0, 0}, own = {0, 0};
    for (int annulus = -1; annulus < annuli; annulus++) {
      sq_nearby_cell outer = {0, 0};
      for (int s = sector - 1; s <= sector + 1 && annulus + 1 < annuli; s++)
        add_to(&outer, cells[(s & (sectors - 1)) * annuli + annulus + 1]);
      const float sum = inner.sum + own.sum + outer.sum,
                  count = inner.count + own.count + outer.count;
      inner = own;
      own = outer;
      if (annulus < 0)
        continue;
      const sq_nearby_mean round = scale + 1 < SQ_NEARBY_SCALES
                                       ? coarse[sector / 4 * (annuli / 4) + annulus / 4]
                                       : (sq_nearby_mean){0, 0, 0};
      const float gain = scale_weights[scale] / (count + HALF_FILLED);
      *mean++ = (sq_nearby_mean){round.sum + gain * sum, round.weight + gain * count, count};
    }
  }
}

void sq_nearby_update(sq_nearby *nearby) {
  for (int scale = 1; scale < SQ_NEARBY_SCALES; scale++)
    coarsen(nearby, scale);
  for (int scale = SQ_NEARBY_SCALES - 1; scale >= 0; scale--)
    find_means(nearby, scale);
}
