/* The weighted sums of a column. Between a radar's samples, values and weights are linear in
 * height, so voxels are worked on a group at a time. */
#ifndef SQ_TALLY_H
#define SQ_TALLY_H

#include "mosaic/group.h"
#include "mosaic/profile.h"
#include "squall/mosaic.h"

enum { GROUPS = SQ_EARTH_LAYERS / GROUP };

/* For the mean, `sum` is weighted. For the other merges it is the chosen value. */
typedef struct {
  floats sum[GROUPS], echo[GROUPS], clear[GROUPS];
  int top; /* the voxels from here up hold no echo, and their groups are not set */
  sq_fading fading;
} tally;

typedef struct {
  float height, value, weight;
  bool clear;
} knot;

/* How far two samples of rain follow the mean profile: to within about 4 dB in their difference,
 * and 12 dB in their mean. A convective core does not. Codes are half a decibel apart. */
SQ_INLINE float likeness(float excess_below, float excess_above) {
  float tilt = (excess_above - excess_below) / 8,
        offset = (excess_above + excess_below) * (1.0F / 48);
  return 1 / (1 + tilt * tilt * tilt * tilt + offset * offset * offset * offset);
}

/* `between` is the profile if the knots are two of its tilts, and otherwise NULL. */
SQ_INLINE void add_segment(tally *t, squall_merge merge, knot a, knot b, float fold,
                           const profile *between) {
  int begin = sq_layer_from(a.height, t->top), end = sq_layer_from(b.height, t->top);
  if (begin >= end)
    return;
  if (merge == SQUALL_MERGE_MEAN && a.clear && b.clear) { /* most are, and need no values */
    float slope = (b.weight - a.weight) / (b.height - a.height);
    for (int g = begin / GROUP; g * GROUP < end; g++) {
      masks z = LAYERS_OF(g);
      t->clear[g] +=
          WHERE(IS(z >= begin) & IS(z < end), a.weight + slope * (TO_FLOATS(z) - a.height));
    }
    return;
  }
  float from = a.clear ? SQ_MIN(b.value, t->fading.stand_in) : a.value;
  float to = b.clear ? SQ_MIN(a.value, t->fading.stand_in) : b.value;
  float per_layer = 1 / (b.height - a.height);
  bool folds = fabsf(to - from) > fold;
  const sq_band *band = between && !a.clear && !b.clear ? between->band : NULL;
  float usual_from = 0, usual_to = 0, bend = 0;
  if (band) {
    usual_from = sq_band_at(band, between->level, a.height);
    usual_to = sq_band_at(band, between->level, b.height);
    bend = likeness(from - usual_from, to - usual_to) * SQ_MIN(between->band_share, 1.0F);
  }
  for (int g = begin / GROUP; g * GROUP < end; g++) {
    masks z = LAYERS_OF(g), inside = IS(z >= begin) & IS(z < end);
    floats s = (TO_FLOATS(z) - a.height) * per_layer;
    masks upper = IS(s >= 0.5F);
    floats value = folds ? CHOOSE(upper, ALL(to), ALL(from)) : from + (to - from) * s;
    if (band) {
      floats usual;
      memcpy(&usual, band->voxels[between->level] + g * GROUP, sizeof usual);
      floats bent = value + bend * (usual - (usual_from + (usual_to - usual_from) * s));
      value = CHOOSE(IS(bent > (float)SQ_FIRST_ECHO) & IS(bent < 255.0F), bent, value);
    }
    masks clear =
        ((upper & -(int)b.clear) | (~upper & -(int)a.clear)) & IS(value < t->fading.floor);
    floats weight = WHERE(inside, a.weight + (b.weight - a.weight) * s);
    if (merge == SQUALL_MERGE_MEAN) {
      t->sum[g] += WHERE(inside & ~clear, weight * value);
      t->echo[g] += WHERE(~clear, weight);
      t->clear[g] += WHERE(clear, weight);
      continue;
    }
    masks wins = merge == SQUALL_MERGE_MAXIMUM ? inside & ~clear & IS(value > t->sum[g])
                                               : IS(weight > t->echo[g] + t->clear[g]);
    t->sum[g] = CHOOSE(wins, value, t->sum[g]);
    t->echo[g] = CHOOSE(wins, WHERE(~clear, weight), t->echo[g]);
    t->clear[g] = CHOOSE(wins, WHERE(clear, weight), t->clear[g]);
  }
}

/* In a mean, a radar fades out towards the ends of its beams and the edges of its lowest and
 * highest, so that no line shows where it stops. */
SQ_INLINE void add_profile(tally *t, squall_merge merge, const profile *p) {
  const sq_crossing *c = &p->crossing;
  const float rim = merge == SQUALL_MERGE_MEAN ? 0.01F : 1;
  uint32_t joined = p->known & p->known >> 1 & p->radar->bridges;
  knot below = {0, 0, 0, false};
  /* A run of clear tilts of one weight is one segment. */
  uint32_t clears = p->known & ~p->echoes & ~c->fading;
  uint32_t passed = clears & (clears & joined) << 1 & clears >> 1 & joined;
  for (uint32_t rest = p->known & ~passed; rest && below.height < (float)t->top; rest &= rest - 1) {
    int i = SQ_LOWEST_BIT(rest);
    bool clear = !(p->echoes >> i & 1);
    float taper = merge == SQUALL_MERGE_MEAN ? c->taper[i] : 1;
    knot here = {c->height[i], clear ? 0 : p->value[i], p->weight * taper, clear};
    if (!(joined << 1 >> i & 1))
      below = (knot){here.height - c->half_depth[i], here.value, here.weight * rim, clear};
    add_segment(t, merge, below, here, p->radar->stack.tilts[i].fold,
                joined << 1 >> i & 1 ? p : NULL);
    below = here;
    if (!(joined >> i & 1))
      add_segment(t, merge, here,
                  (knot){here.height + c->half_depth[i], here.value, here.weight * rim, clear},
                  INFINITY, NULL);
  }
}

/* add_profile, for a mean and a radar whose gates are all clear. */
SQ_INLINE void add_clear_air(tally *t, const sq_radar *radar, float ground_m, int level) {
  const uint8_t *shares =
      radar->clear_shares[(unsigned)(int)ground_m / SQ_COVER_M] + SQ_LEVEL_START(level);
  const float weight = distance_weight(radar, ground_m) * (1.0F / 255);
  for (int g = 0; g * GROUP < t->top; g++, shares += GROUP)
    t->clear[g] += weight * FROM_BYTES(shares);
}

/* For a radar that has no echo over the column. */
SQ_INLINE bool clear_air_counts(squall_merge merge, const sq_radar *radar, float ground_m,
                                float negligible) {
  return merge != SQUALL_MERGE_MAXIMUM && distance_weight(radar, ground_m) >= negligible;
}

SQ_INLINE void write_seen(sq_layers seen, int layers, uint16_t *out) {
  SQ_UNROLLED_ON_HOST
  for (int z = 0; z < 64; z += 8) /* clear is 1, and unknown 0 */
    if (z < layers)
      spread_bits((uint8_t)(seen.words[0] >> z), out + z);
  for (int z = 64; z < SQ_EARTH_LAYERS && layers > 64; z += 8)
    spread_bits((uint8_t)(seen.words[1] >> (z - 64)), out + z);
}

/* A radar that sees clear air pulls an echo down by the cube of its share of the weight: little if
 * it is merely blocked or late, and all the way if it is much the nearer. */
SQ_INLINE void write_echoes(const tally *t, squall_merge merge, uint16_t *out) {
  for (int g = 0; g * GROUP < t->top; g++) {
    masks any = IS(t->echo[g] > 0);
    floats echo = CHOOSE(any, t->echo[g], ALL(1.0F));
    floats value = merge == SQUALL_MERGE_MEAN ? t->sum[g] / echo : t->sum[g];
    floats share = t->clear[g] / (echo + t->clear[g]), excess = value - t->fading.stand_in;
    value -= WHERE(IS(excess > 0), excess * share * share * share);
    masks clear = IS(share > 0.5F) & IS(value < t->fading.floor);
    masks codes = (TO_INTEGERS(value + 0.5F) & ~clear) | (clear & SQ_CODE_CLEAR);
    shorts *to = (shorts *)(out + g * GROUP), keep = TO_SHORTS(~any);
    *to = (*to & keep) | (TO_SHORTS(codes) & ~keep);
  }
}

#endif
