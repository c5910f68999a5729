/* A stack, with the tables that say where its beams go and where there is more than clear air. */
#ifndef SQ_RADAR_H
#define SQ_RADAR_H

#include "mosaic/band.h"

enum {
  SQ_SECTORS = 256,
  SQ_RING_M = 2000,
  SQ_RINGS = (int)SQ_MAX_RANGE_M / SQ_RING_M + 1,
  SQ_COVER_M = 500,
  SQ_COVER_BINS = (int)SQ_MAX_RANGE_M / SQ_COVER_M + 1,
  SQ_LEAF_LEVELS = 3
};

/* Where a level's voxels start in a row that holds all three levels, and that row's length. */
#define SQ_LEVEL_START(level) (2 * SQ_EARTH_LAYERS - (2 * SQ_EARTH_LAYERS >> (level)))
enum { SQ_LEVELS_ROW = SQ_LEVEL_START(SQ_LEAF_LEVELS) + 4 };

/* A bit for each voxel of a column, from the lowest. */
typedef struct {
  uint64_t words[2];
} sq_layers;

/* One value for each tilt. */
typedef float sq_per_tilt[SQ_MAX_TILTS];

typedef struct {
  sq_stack stack;
  uint64_t recipe; /* a hash of what it was made from, where that matters */
  int sharers;     /* besides its first owner; each destroys it */
  float reach_m;   /* along the ground, under the top of the grid */
  float half_beam;
  sq_band *bands; /* or NULL */
  sq_per_tilt sine, cosine, first_gate_m, per_metre, gate_count, per_quarter;
  uint32_t bridges; /* bit i: tilts i and i + 1 are near enough to interpolate between */
  /* Bit i: somewhere in the cell, tilt i has an echo or a hole. Elsewhere no gate need be read. */
  uint32_t busy[SQ_SECTORS][SQ_RINGS];
  sq_layers cover[SQ_LEAF_LEVELS][SQ_COVER_BINS]; /* what is seen where no tilt is busy */
  /* In 255ths, the share of its weight that it has in a mean where all its gates are clear. */
  uint8_t clear_shares[SQ_COVER_BINS][SQ_LEVELS_ROW];
} sq_radar;

/* Takes the stack over. The radar must be destroyed after a failure too. */
squall_status sq_radar_create(sq_stack *stack, sq_radar **radar, squall_job *job);
void sq_radar_destroy(sq_radar *radar);

/* Whether any tilt is busy within `radius_m` of a point. */
bool sq_radar_is_busy(const sq_radar *radar, const double east_north_m[2], double radius_m);

/* The side of a square as large as a gate of the lowest tilt. */
double sq_radar_footprint_m(const sq_radar *radar, double ground_m);

/* Where the tilts pass over a column. Heights are in voxels, with the lowest voxel's centre at 0.
 */
typedef struct {
  sq_per_tilt gate, height, half_depth;
  sq_per_tilt taper; /* 1, and then down to almost 0 over the last quarter of the gates */
  uint32_t fading;   /* the tilts for which that is under 1 */
  uint32_t present;  /* the tilts that have a gate there, and reach into the grid */
} sq_crossing;

/* A voxel of `level` counts as seen if the centres of all its finest layers are in a beam, and a
 * beam as reaching at least a voxel of the radar's `own` level each way. So refining a voxel never
 * makes part of it unknown. */
SQ_INLINE void sq_cross(const sq_radar *radar, float ground_m, int level, int own, sq_crossing *c) {
  const float least = (float)(1 << (own - level));
  /* sq_beam_over_ground, with the sine and cosine of the small arc as series. */
  const float radius = (float)SQ_EFFECTIVE_RADIUS_M,
              per_layer = (float)(4 >> level) * (float)(0.25 / SQ_LAYER_M);
  const float arc = ground_m * (1 / radius), sag = arc * arc / 2 * (1 - arc * arc * (1.0F / 12));
  const float rise = arc * (1 - arc * arc * (1.0F / 6)),
              antenna = (float)radar->stack.source.site.height_m;
  const float top = (float)(SQ_EARTH_LAYERS >> level);
  uint32_t present = 0, fading = 0, above = 0;
  for (int group = 0; group < radar->stack.tilt_count; group += 8) {
    if (group > 0 && c->height[group - 1] - c->half_depth[group - 1] >= top)
      break;
    uint32_t flags = 0; /* a byte of each */
#pragma omp simd reduction(| : flags)
    for (int k = 0; k < 8; k++) {
      const int i = group + k;
      float drop = radar->cosine[i] * sag + radar->sine[i] * rise, facing = radar->cosine[i] - drop;
      float per_facing = 1 / (facing > 1e-6F ? facing : 1e-6F), range = radius * rise * per_facing;
      float half = (range * radar->half_beam * per_facing + (float)SQ_LAYER_M / 2) * per_layer;
      c->gate[i] = (range - radar->first_gate_m[i]) * radar->per_metre[i];
      c->height[i] = (antenna + radius * drop * per_facing) * per_layer - 0.5F;
      c->half_depth[i] = (half > least ? half : least) - 0.5F;
      float left = 4 - c->gate[i] * radar->per_quarter[i];
      c->taper[i] = left < 1 ? left * left + 1e-4F : 1;
      const uint32_t has_gate = (c->gate[i] >= -0.5F) & (c->gate[i] < radar->gate_count[i] - 0.5F);
      flags |= (has_gate | (uint32_t)(left < 1) << 8 | (uint32_t)(c->height[i] >= top) << 16) << k;
    }
    present |= (flags & 255) << group;
    fading |= (flags >> 8 & 255) << group;
    above |= flags >> 16 << group;
  }
  /* Of the tilts above the grid, only the first matters. */
  above &= present;
  c->present = present & (above ^ (above - 1));
  c->fading = fading;
}

/* The voxels whose centres are at or above a height start here. */
SQ_INLINE int sq_layer_from(float height, int layers) {
  int layer = (int)ceilf(height < 1000 ? height : 1000);
  return SQ_CLAMP(layer, 0, layers);
}

/* The voxels that the `known` tilts fill, between them and half a beam beyond. */
SQ_INLINE sq_layers sq_seen(const sq_radar *radar, const sq_crossing *c, uint32_t known,
                            int layers) {
  __extension__ typedef unsigned __int128 bits;
  bits seen = 0;
  uint32_t joined = known & known >> 1 & radar->bridges;
  for (uint32_t starts = known & ~(joined << 1), ends = known & ~joined; starts;
       starts &= starts - 1, ends &= ends - 1) {
    int low = SQ_LOWEST_BIT(starts), high = SQ_LOWEST_BIT(ends);
    seen |= (((bits)1 << sq_layer_from(c->height[high] + c->half_depth[high], layers)) - 1) &
            ~(((bits)1 << sq_layer_from(c->height[low] - c->half_depth[low], layers)) - 1);
  }
  return (sq_layers){{(uint64_t)seen, (uint64_t)(seen >> 64)}};
}

#endif
