/* Merges the radars over a patch of columns into codes.
 *
 * Each radar's profile is a chain of segments, along which the value and the weight are linear in
 * height. The accumulator sums those segments for each voxel, and eight_codes turns the sums into
 * codes. */
#ifndef SQ_ACCUMULATOR_H
#define SQ_ACCUMULATOR_H

#include "kernel/profile.h"
#include "squall/mosaic.h"

/* For the mean, `sum` is the weighted sum of the echoes, `echo` is their weight, and `clear` is the
 * weight of clear air. For the other merges, `sum` is the chosen echo's value, `echo` is its
 * weight, and `clear` is the greatest weight of any clear air. */
typedef struct {
  real sum, echo, clear;
} voxel_sums;

typedef struct {
  voxel_sums layers[SQ_EARTH_LAYERS];
  int top; /* The layers from here up hold no echo, and are not set. */
  sq_fading fading;
} accumulator;

typedef struct {
  real height, value, weight; /* Clear air has the value 0. */
  real vpr_value;             /* This is the VPR at the same height. */
} profile_point;

/* The VPRs that apply to a patch. Its columns may lie in several annuli, from `first` to `last`. */
typedef struct {
  real annulus;
  /* The VPR counts fully out to 80 km, and not at all from 100 km, where the beams are deep enough
   * to leave no gaps. */
  real fraction;
  SQ_GLOBAL const sq_vpr *vprs; /* This is NULL if no lane uses a VPR. */
  int first, last, level;
} vpr_lookup;

SQ_INLINE vpr_lookup vpr_lookup_at(SQ_GLOBAL const sq_radar_tables *radar, real ground_m, mask echo,
                                   int level) {
  const real annuli = ground_m * (1.0F / SQ_VPR_ANNULUS_M);
  vpr_lookup b = {v_min(v_floor(annuli), v_set(SQ_VPR_ANNULI - 1)),
                  v_min(5 - annuli * (5.0F / SQ_VPR_ANNULI), v_set(1)),
                  NULL,
                  0,
                  0,
                  level};
  if (radar->vprs && v_any((b.fraction > 0) & echo)) {
    b.vprs = SQ_FOLLOW(sq_vpr, radar, radar->vprs);
    b.first = (int)v_reduce_min(b.annulus);
    b.last = (int)v_reduce_max(b.annulus);
  }
  return b;
}

/* Interpolates the VPR of each lane's annulus at a height in voxels. */
SQ_INLINE real vpr_at_height(const vpr_lookup *b, real height) {
  const real at = v_min(v_max((height + 0.5F) * (float)(2 << b->level), v_set(0)),
                        v_set(SQ_VPR_HEIGHTS - 1.01F));
  offsets index;
  v_set_offsets(&index, v_to_word(b->annulus * (float)SQ_VPR_HEIGHTS + v_floor(at)));
  const real below = v_as_real(v_gather(b->vprs->at, &index, 4));
  return below + (v_as_real(v_gather(b->vprs->at + 1, &index, 4)) - below) * (at - v_floor(at));
}

/* Reads the VPR at the centre of a layer. All lanes want the same height, so this needs no
 * gather. */
SQ_INLINE real vpr_at_layer(const vpr_lookup *b, int z) {
  const int at = (2 * z + 1) << b->level;
  real vpr_value = v_set(b->vprs[b->first].at[at]);
  for (int annulus = b->first + 1; annulus <= b->last; annulus++)
    vpr_value = v_select(b->annulus == (float)annulus, v_set(b->vprs[annulus].at[at]), vpr_value);
  return vpr_value;
}

/* Returns from 0 to 1 how well two samples of rain follow the VPR, given the codes by which each
 * exceeds it. The result is a half where the two excesses differ by 4 dB, which is 8 codes, or
 * where their mean is 12 dB, which makes their sum 48 codes. A convective core is far outside
 * both. */
SQ_INLINE real likeness(real excess_below, real excess_above) {
  real tilt = (excess_above - excess_below) * (1.0F / 8),
       offset = (excess_above + excess_below) * (1.0F / 48);
  tilt *= tilt;
  offset *= offset;
  return 1 / (1 + tilt * tilt + offset * offset);
}

/* Adds one radar's value to a voxel, in the lanes of `inside`. */
SQ_INLINE void add_voxel(voxel_sums *v, squall_merge merge, mask inside, mask clear, real value,
                         real weight) {
  const mask echo = inside & ~clear;
  if (merge == SQUALL_MERGE_MEAN) {
    v->sum += v_keep(echo, weight * value);
    v->echo += v_keep(echo, weight);
    v->clear += v_keep(inside & clear, weight);
    return;
  }
  const mask wins = echo & (merge == SQUALL_MERGE_MAXIMUM ? value > v->sum : weight > v->echo);
  v->sum = v_select(wins, value, v->sum);
  v->echo = v_select(wins, weight, v->echo);
  if (merge == SQUALL_MERGE_NEAREST)
    v->clear = v_max(v->clear, v_keep(inside & clear, weight));
}

/* Returns 1 for an echo so weak that another radar could have missed it, falling to 0 for one that
 * no radar could miss. */
SQ_INLINE real weakness(const sq_fading *fading, real value) {
  const real fraction = (fading->strong - value) * (1 / (fading->strong - fading->weak));
  return v_min(v_max(fraction, v_set(0)), v_set(1));
}

/* Adds the voxels between two points of a profile, in the lanes of `lanes`. In the lanes of
 * `between` both points are tilts, and otherwise one is the edge of a beam.
 *
 * The value is linear from `a` to `b`, with three exceptions. Towards clear air it falls as
 * sq_fading says. Across a fold of velocity or phase it jumps halfway. Between two samples of
 * widespread rain it bends to follow the VPR. */
SQ_INLINE void add_segment(accumulator *t, squall_merge merge, mask lanes, profile_point a,
                           profile_point b, float fold, const vpr_lookup *vpr, mask between) {
  const real low = v_select(lanes, a.height, v_set(SQ_EARTH_LAYERS)),
             high = v_keep(lanes, b.height);
  const int begin = layer_from(v_reduce_min(low), t->top),
            end = layer_from(v_reduce_max(high), t->top);
  const mask a_clear = a.value == 0, b_clear = b.value == 0;
  /* Clear air right under a strong echo may be a blocked beam. What is interpolated between the two
   * then yields to any other radar, even one that is several times as far. */
  const real trust =
      v_select(a_clear & ~b_clear, 1e-3F + weakness(&t->fading, b.value) * 0.999F, v_set(1));
  a.weight *= trust;
  b.weight *= trust;
  const real per_layer = 1 / (b.height - a.height), gain = b.weight - a.weight;
  real height = v_set((float)begin);
  /* Clear air needs no values. */
  if (merge == SQUALL_MERGE_MEAN && !v_any(lanes & ~(a_clear & b_clear))) {
    for (int z = begin; z < end; z++, height += 1)
      t->layers[z].clear +=
          v_keep((height >= low) & (height < high), a.weight + gain * ((height - low) * per_layer));
    return;
  }
  const real from = v_select(a_clear, v_min(b.value, v_set(t->fading.stand_in)), a.value);
  const real to = v_select(b_clear, v_min(a.value, v_set(t->fading.stand_in)), b.value);
  const mask folds = v_abs(to - from) > fold;
  const mask bends = between & ~(a_clear | b_clear) & (vpr->fraction > 0);
  const bool any_folds = v_any(lanes & folds), any_bends = vpr->vprs && v_any(bends);
  const real bend =
      any_bends ? v_keep(bends, likeness(from - a.vpr_value, to - b.vpr_value) * vpr->fraction)
                : v_set(0);
  for (int z = begin; z < end; z++, height += 1) {
    const real s = (height - low) * per_layer;
    const mask upper = s >= 0.5F;
    real value = from + (to - from) * s;
    if (any_folds)
      value = v_select(folds, v_select(upper, to, from), value);
    if (any_bends) {
      real bent =
          value + bend * (vpr_at_layer(vpr, z) - (a.vpr_value + (b.vpr_value - a.vpr_value) * s));
      value = v_select((bent > (float)SQ_FIRST_ECHO) & (bent < 255.0F), bent, value);
    }
    add_voxel(&t->layers[z], merge, (height >= low) & (height < high),
              ((upper & b_clear) | (a_clear & ~upper)) & (value < t->fading.floor), value,
              a.weight + gain * s);
  }
}

SQ_INLINE profile_point select_point(mask m, profile_point a, profile_point b) {
  const profile_point k = {v_select(m, a.height, b.height), v_select(m, a.value, b.value),
                           v_select(m, a.weight, b.weight), v_select(m, a.vpr_value, b.vpr_value)};
  return k;
}

/* Adds one radar's profile, segment by segment from the lowest tilt. In a mean, the radar's weight
 * falls to a hundredth at the outer edge of its lowest and highest beams, and tapers at the end of
 * each radial, so that no line shows where its coverage stops. */
SQ_INLINE void add_profile(accumulator *t, squall_merge merge, const profile *p) {
  if (merge == SQUALL_MERGE_MAXIMUM && !v_any(p->echoes != 0))
    return;
  const float rim = merge == SQUALL_MERGE_MEAN ? 0.01F : 1;
  const real weight = distance_weight(p->radar, p->ground_m);
  const vpr_lookup vpr = vpr_lookup_at(p->radar, p->ground_m, p->echoes != 0, p->level);
  /* A run of clear tilts of one weight is added as one segment, so those inside the run are passed
   * over. */
  const word clears = p->known & ~p->echoes & ~p->fading;
  const word passed = clears & (clears & p->joined) << 1 & clears >> 1 & p->joined;
  profile_point below = {v_set(0), v_set(0), v_set(0), v_set(0)};
  for (uint32_t rest = v_reduce_or(p->known & ~passed); rest; rest &= rest - 1) {
    const int i = SQ_LOWEST_BIT(rest);
    const tilt_sample *sample = &p->tilts[i];
    const mask known = v_has_bit(p->known, i), between = v_has_bit(p->joined << 1, i);
    const profile_point here = {
        sample->height, sample->value, merge == SQUALL_MERGE_MEAN ? weight * sample->taper : weight,
        vpr.vprs && v_any(sample->value > 0) ? vpr_at_height(&vpr, sample->height) : v_set(0)};
    profile_point edge = {here.height - sample->half_depth, here.value, here.weight * rim,
                          here.vpr_value};
    add_segment(t, merge, known, select_point(between, below, edge), here, p->radar->fold[i], &vpr,
                between);
    below = here;
    const mask ends = v_has_bit(p->known & ~p->joined, i);
    edge.height = here.height + sample->half_depth;
    if (v_any(ends))
      add_segment(t, merge, ends, here, edge, INFINITY, &vpr, (mask)v_set_word(0));
  }
}

/* Returns the code of layer `z`, or `otherwise` in the lanes that have no echo there. A radar that
 * sees clear air pulls a weak echo down by the cube of its fraction of the weight: little if it is
 * merely late, and all the way if it is much the nearer. */
SQ_INLINE word code_of(const accumulator *t, squall_merge merge, int z, word otherwise) {
  const voxel_sums *v = &t->layers[z];
  const mask any = v->echo > 0;
  if (!v_any(any))
    return otherwise;
  real value = merge == SQUALL_MERGE_MEAN ? v->sum / v->echo : v->sum;
  const real fraction = merge == SQUALL_MERGE_MEAN ? v->clear / (v->echo + v->clear)
                                                   : v_keep(v->clear > v->echo, v_set(1));
  const real weak = weakness(&t->fading, value), excess = value - t->fading.stand_in;
  value -= v_keep(excess > 0, excess * weak * fraction * fraction * fraction);
  const mask clear = (fraction > 0.5F) & (weak > 0) & (value < t->fading.floor);
  return v_keep_word(any, v_to_word(v_select(clear, v_set(SQ_CODE_CLEAR), value + 0.5F))) |
         v_keep_word(any == 0, otherwise);
}

/* Columns are written eight layers at a time, so an accumulator goes up to a multiple of 8. */
SQ_INLINE int accumulator_top(int echo_top) {
  return (echo_top + 7) / 8 * 8;
}

/* A voxel without an echo is clear if some radar saw it, and otherwise unknown. This moves bits 2k
 * and 2k + 1 of the eight in `seen` to bits 0 and 16, where they are those two codes. */
SQ_INLINE word pair_without_echo(word seen, int k) {
  return (seen | seen << 15) >> 2 * k & 0x10001;
}

SQ_INLINE word eight_seen(const coverage *s, int z) {
  const int word = (z >= SQ_WORD_LAYERS) + (z >= 2 * SQ_WORD_LAYERS) + (z >= 3 * SQ_WORD_LAYERS);
  return s->seen[word] >> (z - word * SQ_WORD_LAYERS) & 255;
}

/* Finds the codes of the eight layers from `z` up, two to a word. */
SQ_INLINE void eight_codes(const coverage *s, const accumulator *t, squall_merge merge, int top,
                           int z, word pairs[4]) {
  const word seen = eight_seen(s, z);
  SQ_UNROLLED
  for (int k = 0; k < 4; k++) {
    pairs[k] = pair_without_echo(seen, k);
    if (z < top)
      pairs[k] = code_of(t, merge, z + 2 * k, pairs[k] & 1) |
                 code_of(t, merge, z + 2 * k + 1, pairs[k] >> 16) << 16;
  }
}

#endif
