/* The weighted sums of a patch of columns. Between a radar's samples, values and weights are linear
 * in height. */
#ifndef SQ_TALLY_H
#define SQ_TALLY_H

#include "kernel/profile.h"
#include "squall/mosaic.h"

/* For the mean, these are sums, and `sum` is weighted. For the other merges it is the chosen echo's
 * value, `echo` is its weight, and `clear` is the greatest weight of any clear air. */
typedef struct {
  real sum, echo, clear;
} voxel_sums;

typedef struct {
  voxel_sums layers[SQ_EARTH_LAYERS];
  int top; /* the layers from here up hold no echo, and are not set */
  sq_fading fading;
} tally;

typedef struct {
  real height, value, weight; /* the value of clear air is 0 */
  real usual;                 /* the band's value at that height */
} knot;

/* The bands of a patch, which may lie across several rings. */
typedef struct {
  real ring;
  real share;           /* falls to 0 where the beams are deep enough to leave no gaps */
  const sq_band *bands; /* NULL if no lane has one */
  int first, last, level;
} banding;

SQ_INLINE banding banding_of(const profile *p) {
  const real rings = p->ground_m * (1.0F / SQ_BAND_RING_M);
  banding b = {lesser(round_down(rings), uniform(SQ_BAND_RINGS - 1)),
               lesser(5 - rings * (5.0F / SQ_BAND_RINGS), uniform(1)),
               NULL,
               0,
               0,
               p->level};
  if (p->radar->bands && some((b.share > 0) & (p->echoes != 0))) {
    b.bands = p->radar->bands;
    b.first = (int)least(b.ring);
    b.last = (int)most(b.ring);
  }
  return b;
}

SQ_INLINE real band_at_height(const banding *b, real height) {
  const real at = lesser(greater((height + 0.5F) * (float)(2 << b->level), uniform(0)),
                         uniform(SQ_BAND_HEIGHTS - 1.01F));
  offsets index;
  set_offsets(&index, to_word(b->ring * (float)SQ_BAND_HEIGHTS + round_down(at)));
  const real below = as_real(gather(b->bands->at, &index, 4));
  return below + (as_real(gather(b->bands->at + 1, &index, 4)) - below) * (at - round_down(at));
}

SQ_INLINE real band_at_layer(const banding *b, int z) {
  const int at = (2 * z + 1) << b->level;
  real usual = uniform(b->bands[b->first].at[at]);
  for (int ring = b->first + 1; ring <= b->last; ring++)
    usual = choose(b->ring == (float)ring, uniform(b->bands[ring].at[at]), usual);
  return usual;
}

/* How far two samples of rain follow the mean profile: to within about 4 dB in their difference,
 * and 12 dB in their mean. A convective core does not. Codes are half a decibel apart. */
SQ_INLINE real likeness(real excess_below, real excess_above) {
  real tilt = (excess_above - excess_below) * (1.0F / 8),
       offset = (excess_above + excess_below) * (1.0F / 48);
  tilt *= tilt;
  offset *= offset;
  return 1 / (1 + tilt * tilt + offset * offset);
}

SQ_INLINE void add_voxel(voxel_sums *v, squall_merge merge, mask inside, mask clear, real value,
                         real weight) {
  const mask echo = inside & ~clear;
  if (merge == SQUALL_MERGE_MEAN) {
    v->sum += only(echo, weight * value);
    v->echo += only(echo, weight);
    v->clear += only(inside & clear, weight);
    return;
  }
  const mask wins = echo & (merge == SQUALL_MERGE_MAXIMUM ? value > v->sum : weight > v->echo);
  v->sum = choose(wins, value, v->sum);
  v->echo = choose(wins, weight, v->echo);
  if (merge == SQUALL_MERGE_NEAREST)
    v->clear = greater(v->clear, only(inside & clear, weight));
}

/* 1 for an echo that another radar could have missed, down to 0 for one that it could not. */
SQ_INLINE real weakness(const sq_fading *fading, real value) {
  const real share = (fading->strong - value) * (1 / (fading->strong - fading->weak));
  return lesser(greater(share, uniform(0)), uniform(1));
}

/* For the lanes in `lanes`. In those of `between`, both knots are tilts. */
SQ_INLINE void add_segment(tally *t, squall_merge merge, mask lanes, knot a, knot b, float fold,
                           const banding *band, mask between) {
  const real low = choose(lanes, a.height, uniform(SQ_EARTH_LAYERS)), high = only(lanes, b.height);
  const int begin = layer_from(least(low), t->top), end = layer_from(most(high), t->top);
  const mask a_clear = a.value == 0, b_clear = b.value == 0;
  /* Clear air right under a strong echo may be a blocked beam. What is interpolated between the two
   * then yields to any other radar, even one that is several times as far. */
  const real trust =
      choose(a_clear & ~b_clear, 1e-3F + weakness(&t->fading, b.value) * 0.999F, uniform(1));
  a.weight *= trust;
  b.weight *= trust;
  const real per_layer = 1 / (b.height - a.height), gain = b.weight - a.weight;
  real height = uniform((float)begin);
  if (merge == SQUALL_MERGE_MEAN && !some(lanes & ~(a_clear & b_clear))) { /* needs no values */
    for (int z = begin; z < end; z++, height += 1)
      t->layers[z].clear +=
          only((height >= low) & (height < high), a.weight + gain * ((height - low) * per_layer));
    return;
  }
  const real from = choose(a_clear, lesser(b.value, uniform(t->fading.stand_in)), a.value);
  const real to = choose(b_clear, lesser(a.value, uniform(t->fading.stand_in)), b.value);
  const mask folds = magnitude(to - from) > fold;
  const mask bends = between & ~(a_clear | b_clear) & (band->share > 0);
  const bool any_folds = some(lanes & folds), any_bends = band->bands && some(bends);
  const real bend =
      any_bends ? only(bends, likeness(from - a.usual, to - b.usual) * band->share) : uniform(0);
  for (int z = begin; z < end; z++, height += 1) {
    const real s = (height - low) * per_layer;
    const mask upper = s >= 0.5F;
    real value = from + (to - from) * s;
    if (any_folds)
      value = choose(folds, choose(upper, to, from), value);
    if (any_bends) {
      real bent = value + bend * (band_at_layer(band, z) - (a.usual + (b.usual - a.usual) * s));
      value = choose((bent > (float)SQ_FIRST_ECHO) & (bent < 255.0F), bent, value);
    }
    add_voxel(&t->layers[z], merge, (height >= low) & (height < high),
              ((upper & b_clear) | (a_clear & ~upper)) & (value < t->fading.floor), value,
              a.weight + gain * s);
  }
}

SQ_INLINE knot choose_knot(mask m, knot a, knot b) {
  const knot k = {choose(m, a.height, b.height), choose(m, a.value, b.value),
                  choose(m, a.weight, b.weight), choose(m, a.usual, b.usual)};
  return k;
}

/* In a mean, a radar fades out towards the ends of its beams and the edges of its lowest and
 * highest, so that no line shows where it stops. */
SQ_INLINE void add_profile(tally *t, squall_merge merge, const profile *p) {
  if (merge == SQUALL_MERGE_MAXIMUM && !some(p->echoes != 0))
    return;
  const float rim = merge == SQUALL_MERGE_MEAN ? 0.01F : 1;
  const real weight = distance_weight(p->radar, p->ground_m);
  const banding band = banding_of(p);
  /* A run of clear tilts of one weight is one segment. */
  const word clears = p->known & ~p->echoes & ~p->fading;
  const word passed = clears & (clears & p->joined) << 1 & clears >> 1 & p->joined;
  knot below = {uniform(0), uniform(0), uniform(0), uniform(0)};
  for (uint32_t rest = united(p->known & ~passed); rest; rest &= rest - 1) {
    const int i = SQ_LOWEST_BIT(rest);
    const tilt_sample *sample = &p->tilts[i];
    const mask known = has_bit(p->known, i), between = has_bit(p->joined << 1, i);
    const knot here = {
        sample->height, sample->value, merge == SQUALL_MERGE_MEAN ? weight * sample->taper : weight,
        band.bands && some(sample->value > 0) ? band_at_height(&band, sample->height) : uniform(0)};
    knot edge = {here.height - sample->half_depth, here.value, here.weight * rim, here.usual};
    add_segment(t, merge, known, choose_knot(between, below, edge), here,
                p->radar->stack.tilts[i].fold, &band, between);
    below = here;
    const mask ends = has_bit(p->known & ~p->joined, i);
    edge.height = here.height + sample->half_depth;
    if (some(ends))
      add_segment(t, merge, ends, here, edge, INFINITY, &band, (mask)everywhere(0));
  }
}

/* A radar that sees clear air pulls a weak echo down by the cube of its share of the weight: little
 * if it is merely late, and all the way if it is much the nearer. `otherwise` is the code for a
 * voxel without an echo. */
SQ_INLINE word code_of(const tally *t, squall_merge merge, int z, word otherwise) {
  const voxel_sums *v = &t->layers[z];
  const mask any = v->echo > 0;
  if (!some(any))
    return otherwise;
  real value = merge == SQUALL_MERGE_MEAN ? v->sum / v->echo : v->sum;
  const real share = merge == SQUALL_MERGE_MEAN ? v->clear / (v->echo + v->clear)
                                                : only(v->clear > v->echo, uniform(1));
  const real weak = weakness(&t->fading, value), excess = value - t->fading.stand_in;
  value -= only(excess > 0, excess * weak * share * share * share);
  const mask clear = (share > 0.5F) & (weak > 0) & (value < t->fading.floor);
  return only_bits(any, to_word(choose(clear, uniform(SQ_CODE_CLEAR), value + 0.5F))) |
         only_bits(any == 0, otherwise);
}

/* Columns are written eight layers at a time, so a tally goes up to a multiple of 8. */
SQ_INLINE int tally_top(int echo_top) {
  return (echo_top + 7) / 8 * 8;
}

/* Writes whole columns. */
SQ_INLINE void write_columns(const survey *s, const tally *t, squall_merge merge, int layers,
                             uint16_t *out, ptrdiff_t x_step, ptrdiff_t y_step) {
  const int top = t->top;
  for (int z = 0; z < layers; z += 8) {
    const word seen = s->seen[z / SQ_WORD_LAYERS] >> z % SQ_WORD_LAYERS & 255;
    word pairs[4];
    SQ_UNROLLED
    for (int k = 0; k < 4; k++) {
      pairs[k] = (seen | seen << 15) >> 2 * k & 0x10001; /* clear is 1, and unknown 0 */
      if (z < top)
        pairs[k] = code_of(t, merge, z + 2 * k, pairs[k] & 1) |
                   code_of(t, merge, z + 2 * k + 1, pairs[k] >> 16) << 16;
    }
    store_eight(pairs, out + z, x_step, y_step);
  }
}

#endif
