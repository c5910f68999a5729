/* The weighted sums of a column. Between a radar's samples, values and weights are linear in
 * height, so voxels are worked on eight at a time. Only column.c includes this. */
#ifndef SQ_TALLY_H
#define SQ_TALLY_H

#include "mosaic/profile.h"
#include "squall/mosaic.h"

enum { GROUP = 8, GROUPS = SQ_EARTH_LAYERS / GROUP };

typedef float floats __attribute__((vector_size(4 * GROUP)));
typedef int32_t masks __attribute__((vector_size(4 * GROUP)));
typedef uint16_t shorts __attribute__((vector_size(2 * GROUP), aligned(2), may_alias));

#define ALL(x) ((floats){0} + (x))
#define WHERE(mask, x) ((floats)((mask) & (masks)(x)))
#define CHOOSE(mask, a, b) ((floats)(((mask) & (masks)(a)) | (~(mask) & (masks)(b))))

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
  float tilt = (excess_above - excess_below) / 8, offset = (excess_above + excess_below) / 48;
  return 1 / (1 + tilt * tilt * tilt * tilt + offset * offset * offset * offset);
}

/* `between` is the profile if the knots are two of its tilts, and otherwise NULL. */
SQ_INLINE void add_segment(tally *t, squall_merge merge, knot a, knot b, float fold,
                           const profile *between) {
  int begin = sq_layer_from(a.height, t->top), end = sq_layer_from(b.height, t->top);
  if (begin >= end)
    return;
  const masks lanes = {0, 1, 2, 3, 4, 5, 6, 7};
  if (merge == SQUALL_MERGE_MEAN && a.clear && b.clear) { /* most are, and need no values */
    float slope = (b.weight - a.weight) / (b.height - a.height);
    for (int g = begin / GROUP; g * GROUP < end; g++) {
      masks z = lanes + g * GROUP;
      t->clear[g] += WHERE((z >= begin) & (z < end),
                           a.weight + slope * (__builtin_convertvector(z, floats) - a.height));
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
    masks z = lanes + g * GROUP, inside = (z >= begin) & (z < end);
    floats s = (__builtin_convertvector(z, floats) - a.height) * per_layer;
    masks upper = s >= 0.5F;
    floats value = folds ? CHOOSE(upper, ALL(to), ALL(from)) : from + (to - from) * s;
    if (band) {
      floats usual;
      memcpy(&usual, band->voxels[between->level] + g * GROUP, sizeof usual);
      floats bent = value + bend * (usual - (usual_from + (usual_to - usual_from) * s));
      value = CHOOSE((bent > (float)SQ_FIRST_ECHO) & (bent < 255.0F), bent, value);
    }
    masks clear = ((upper & -(int)b.clear) | (~upper & -(int)a.clear)) & (value < t->fading.floor);
    floats weight = WHERE(inside, a.weight + (b.weight - a.weight) * s);
    if (merge == SQUALL_MERGE_MEAN) {
      t->sum[g] += WHERE(inside & ~clear, weight * value);
      t->echo[g] += WHERE(~clear, weight);
      t->clear[g] += WHERE(clear, weight);
      continue;
    }
    masks wins = merge == SQUALL_MERGE_MAXIMUM ? inside & ~clear & (value > t->sum[g])
                                               : weight > t->echo[g] + t->clear[g];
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
  knot below = {0};
  /* A run of clear tilts of one weight is one segment. */
  uint32_t clears = p->known & ~p->echoes & ~c->fading;
  uint32_t passed = clears & (clears & joined) << 1 & clears >> 1 & joined;
  for (uint32_t rest = p->known & ~passed; rest && below.height < (float)t->top; rest &= rest - 1) {
    int i = __builtin_ctz(rest);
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

SQ_INLINE void write_seen(sq_layers seen, int layers, uint16_t *out) {
  const shorts bits = {1, 2, 4, 8, 16, 32, 64, 128};
  for (int g = 0; g * GROUP < layers; g++) {
    uint16_t byte = (uint16_t)(seen.words[g / 8] >> (g % 8 * 8));
    *(shorts *)(out + g * GROUP) = (shorts)((bits & byte) != 0) & SQ_CODE_CLEAR;
  }
}

/* A radar that sees clear air pulls an echo down by the cube of its share of the weight: little if
 * it is merely blocked or late, and all the way if it is much the nearer. */
SQ_INLINE void write_echoes(const tally *t, squall_merge merge, uint16_t *out) {
  for (int g = 0; g * GROUP < t->top; g++) {
    masks any = t->echo[g] > 0;
    floats echo = CHOOSE(any, t->echo[g], ALL(1.0F));
    floats value = merge == SQUALL_MERGE_MEAN ? t->sum[g] / echo : t->sum[g];
    floats share = t->clear[g] / (echo + t->clear[g]), excess = value - t->fading.stand_in;
    value -= WHERE(excess > 0, excess * share * share * share);
    masks clear = (share > 0.5F) & (value < t->fading.floor);
    masks codes = (__builtin_convertvector(value + 0.5F, masks) & ~clear) | (clear & SQ_CODE_CLEAR);
    shorts *to = (shorts *)(out + g * GROUP), keep = __builtin_convertvector(~any, shorts);
    *to = (*to & keep) | (__builtin_convertvector(codes, shorts) & ~keep);
  }
}

#endif
