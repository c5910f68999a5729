/* Samples what one radar sees over a patch of columns. A profile has one sample from each tilt,
 * where that tilt crosses the column. */
#ifndef SQ_PROFILE_H
#define SQ_PROFILE_H

#include "kernel/patch.h"
#include "kernel/radar.h"

/* Where one tilt crosses the columns. Heights are in voxels, with the centre of the lowest at 0. */
typedef struct {
  real height, half_depth;
  /* This factor of the weight falls from 1 to almost 0 over the last quarter of the gates. */
  real taper;
  real gate;
  real value; /* This is a code with a fraction, or 0 if there is no echo. */
} tilt_sample;

typedef struct {
  real ground_m;
  /* Each tilt has a bit: it has a measurement here, that is an echo, and its taper is under 1. */
  word known, echoes, fading;
  word joined; /* Bit i says that the column is interpolated between tilts i and i + 1. */
  SQ_GLOBAL const sq_radar_tables *radar;
  int level;
  tilt_sample tilts[SQ_MAX_TILTS]; /* Only those that some lane knows are set. */
} profile;

/* Finds the distance along the ground and the azimuth bin of each column. The patch starts at
 * column `x`, `y` of the view's own level.
 *
 * The offset from the radar is interpolated between the block's corners, which is true to the
 * geodesic within 30 m. The arc tangent is formula 4.4.47 of Abramowitz and Stegun, which is good
 * to a hundredth of a bin. */
SQ_INLINE void locate(SQ_GLOBAL const sq_radar_view *s, int x, int y, real *ground_m, word *bin) {
  const float per_column = (float)(1 << s->own) * (1.0F / (SQ_BRICK << (SQ_LEAF_LEVELS - 1)));
  const real u = (v_to_real(LANE_X + (uint32_t)x) + 0.5F) * per_column;
  const real v = (v_to_real(LANE_Y + (uint32_t)y) + 0.5F) * per_column;
  real offset[2];
  for (int axis = 0; axis < 2; axis++) {
    real west = s->corners[0][axis] + v * (s->corners[2][axis] - s->corners[0][axis]);
    real east = s->corners[1][axis] + v * (s->corners[3][axis] - s->corners[1][axis]);
    offset[axis] = west + u * (east - west);
  }
  real a = v_abs(offset[0]), b = v_abs(offset[1]), q = (a - b) / (a + b + 1e-3F);
  real q2 = q * q;
  real angle =
      SQ_PI / 4 +
      q * (0.999866F + q2 * (-0.330300F + q2 * (0.180141F + q2 * (-0.085133F + q2 * 0.020835F))));
  angle = v_select(offset[1] < 0, SQ_PI - angle, angle);
  angle = v_select(offset[0] < 0, 2 * SQ_PI - angle, angle);
  *ground_m = v_sqrt(a * a + b * b);
  *bin = v_to_word(angle * (SQ_AZIMUTH_BINS / (2 * SQ_PI))) & (SQ_AZIMUTH_BINS - 1);
}

/* Finds the height, the depth and the gate at which tilt `i` crosses the columns. This is
 * sq_beam_over_ground, with the sine and cosine of the small arc as series.
 *
 * A voxel of `level` counts as seen if the centres of all its finest layers are in a beam, and a
 * beam as reaching at least a voxel of the radar's `own` level each way. So refining a voxel never
 * makes part of it unknown. */
SQ_INLINE void cross_tilt(SQ_GLOBAL const sq_radar_tables *radar, int i, real ground_m, int level,
                          int own, tilt_sample *out) {
  const float radius = (float)SQ_EFFECTIVE_RADIUS_M,
              per_layer = (float)(4 >> level) * (float)(0.25 / SQ_LAYER_M),
              antenna = radar->antenna_m;
  const real arc = ground_m * (1 / radius), sag = arc * arc / 2 * (1 - arc * arc * (1.0F / 12));
  const real rise = arc * (1 - arc * arc * (1.0F / 6));
  real drop = radar->cosine[i] * sag + radar->sine[i] * rise;
  real per_facing = 1 / v_max(radar->cosine[i] - drop, v_set(1e-6F));
  real range = radius * rise * per_facing;
  real half_depth = (range * radar->half_beam * per_facing + (float)SQ_LAYER_M / 2) * per_layer;
  real gate = (range - radar->first_gate_m[i]) * radar->per_metre[i];
  real left = 4 - gate * radar->per_quarter[i];
  out->height = (antenna + radius * drop * per_facing) * per_layer - 0.5F;
  out->half_depth = v_max(half_depth, v_set((float)(1 << (own - level)))) - 0.5F;
  out->taper = v_min(left * v_abs(left) + 1e-4F, v_set(1));
  out->gate = gate;
  out->value = v_set(0);
}

/* Two neighbouring gates of a radial, with that radial's lengths. A gate that is not stored has the
 * code 0. */
typedef struct {
  real near, far, stored, count;
} gate_pair;

/* Reads gates `gate` and `gate + 1` with one load of 32 bits. An sq_tilt_radial is two words
 * long. */
SQ_INLINE gate_pair read_gates(SQ_GLOBAL const sq_radar_tables *radar, int tilt, word radial,
                               real gate) {
  SQ_GLOBAL const sq_tilt_radial *radials =
      SQ_FOLLOW(sq_tilt_radial, radar, radar->tilts[tilt].radials);
  const int bits = radar->bits;
  offsets at;
  v_set_offsets(&at, 2 * radial);
  const word start = v_gather(&radials->start, &at, 4);
  const word lengths = v_gather(&radials->stored, &at, 4);
  const real stored = v_to_real(lengths & 0xFFFF);
  v_set_offsets(&at, (start + v_to_word(v_min(gate, stored))) << (bits / 16));
  const word codes = v_gather(SQ_FOLLOW(void, radar, radar->tilts[tilt].codes), &at, 1);
  const uint32_t one = (1U << bits) - 1;
  const gate_pair pair = {v_keep(gate < stored, v_to_real(codes & one)),
                          v_keep(gate + 1 < stored, v_to_real(codes >> bits & one)), stored,
                          v_to_real(lengths >> 16)};
  return pair;
}

/* Reads one tilt in the lanes of `busy`. The nearest gate decides the state. The value is bilinear
 * among the four gates round the point, leaving out those that have no echo or lie across a fold.
 */
SQ_INLINE void sample_tilt(profile *p, int index, word bin, mask busy) {
  SQ_GLOBAL const sq_radar_tables *radar = p->radar;
  const word bearing = v_gather_words(SQ_FOLLOW(void, radar, radar->tilts[index].bearings), bin);
  const word nearest = SQ_NEAREST_RADIAL(bearing);
  const mask has_radial = nearest != (uint32_t)SQ_NO_RADIAL;
  const real at = v_keep(busy, v_max(p->tilts[index].gate, v_set(0)));
  const real gate = v_floor(at), along = at - gate;
  const gate_pair own = read_gates(radar, index, v_keep_word(has_radial, nearest), gate);
  const mask farther = along >= 0.5F;
  const real code = v_select(farther, own.far, own.near),
             closest = gate + v_keep(farther, v_set(1));
  const mask known = has_radial & ((code > 0) | ((closest >= own.stored) & (closest < own.count)));
  const mask echo = busy & has_radial & (code >= (float)SQ_FIRST_ECHO);
  p->known &= ~v_keep_word(busy & ~known, v_set_word(1U << index));
  if (!v_any(echo))
    return;
  const gate_pair other = read_gates(radar, index, SQ_OTHER_RADIAL(bearing), gate);
  const real across = v_to_real(SQ_OTHER_WEIGHT(bearing)) * (1.0F / 256);
  const real codes[4] = {own.near, own.far, other.near, other.far};
  real sum = v_set(0), total = v_set(0);
  SQ_UNROLLED
  for (int k = 0; k < 4; k++) {
    real difference = codes[k] - code;
    real weight =
        v_keep((codes[k] >= (float)SQ_FIRST_ECHO) & (v_abs(difference) <= radar->fold[index]),
               (k & 1 ? along : 1 - along) * (k & 2 ? across : 1 - across));
    sum += weight * difference;
    total += weight;
  }
  p->tilts[index].value = v_keep(echo, code + sum / total);
  p->echoes |= v_keep_word(echo, v_set_word(1U << index));
}

/* Takes a radar's profile in the lanes of `reached`. Only the gates of the `busy` tilts are read,
 * since the others are known to be clear. */
SQ_INLINE void take_profile(profile *p, SQ_GLOBAL const sq_radar_tables *radar, real ground_m,
                            word bin, mask reached, word busy, int level, int own) {
  p->radar = radar;
  p->level = level;
  p->ground_m = ground_m;
  word present = v_set_word(0), fading = v_set_word(0), bit = v_set_word(1);
  /* Of the tilts that pass above the grid, only the lowest matters. */
  for (int i = 0; i < radar->tilt_count && v_any(reached); i++, bit += bit) {
    tilt_sample *t = &p->tilts[i];
    cross_tilt(radar, i, ground_m, level, own, t);
    present |=
        v_keep_word(reached & (t->gate >= -0.5F) & (t->gate < radar->gate_count[i] - 0.5F), bit);
    fading |= v_keep_word(t->taper < 1, bit);
    reached &= t->height < (float)(SQ_EARTH_LAYERS >> level);
  }
  p->known = present;
  p->fading = fading;
  p->echoes = v_set_word(0);
  busy &= present;
  for (uint32_t rest = v_reduce_or(busy); rest; rest &= rest - 1)
    sample_tilt(p, SQ_LOWEST_BIT(rest), bin, v_has_bit(busy, SQ_LOWEST_BIT(rest)));
  p->joined = p->known & p->known >> 1 & radar->bridges;
}

/* Takes the profile over the patch at `x`, `y`. Returns false, and takes none, if the radar reaches
 * no column of it. */
SQ_INLINE bool view_profile(profile *p, SQ_GLOBAL const sq_radar_tables *radar,
                            SQ_GLOBAL const sq_radar_view *view, int x, int y, int level) {
  real ground_m;
  word bin;
  locate(view, x, y, &ground_m, &bin);
  const mask reached = ground_m < radar->reach_m;
  if (!v_any(reached))
    return false;
  const word annulus = v_to_word(v_keep(reached, ground_m) * (1.0F / SQ_ANNULUS_M));
  const word sector = bin / (uint32_t)(SQ_AZIMUTH_BINS / SQ_SECTORS);
  take_profile(p, radar, ground_m, bin, reached,
               v_gather_words(radar->busy, sector * (uint32_t)SQ_ANNULI + annulus), level,
               view->own);
  return true;
}

/* Returns a radar's weight, which falls to a quarter at 50 km and then with the fourth power of the
 * distance. */
SQ_INLINE real distance_weight(SQ_GLOBAL const sq_radar_tables *radar, real ground_m) {
  real q = 1 + ground_m * ground_m * (1 / (50e3F * 50e3F));
  return radar->freshness / (q * q);
}

/* What the radars together have seen over a patch. */
typedef struct {
  word seen[SQ_LAYER_WORDS]; /* Each voxel of a column has a bit, from the lowest up. */
  real echo_top;             /* No voxel from this height up gets an echo. */
} coverage;

/* Returns the bits of the voxels under a height, which counts from the word's first voxel. */
SQ_INLINE word layers_under(real height) {
  const real count = v_min(v_max(-v_floor(-height), v_set(0)), v_set(SQ_WORD_LAYERS));
  return (v_set_word(1) << v_to_word(count)) - 1U;
}

/* Adds a profile to the coverage. A radar sees the voxels between its joined tilts, and half a beam
 * beyond each run of them. */
SQ_INLINE void add_coverage(coverage *s, const profile *p) {
  const word starts = p->known & ~(p->joined << 1), ends = p->known & ~p->joined;
  real low = v_set(0);
  for (uint32_t rest = v_reduce_or(starts | ends); rest; rest &= rest - 1) {
    const int i = SQ_LOWEST_BIT(rest);
    const tilt_sample *t = &p->tilts[i];
    low = v_select(v_has_bit(starts, i), t->height - t->half_depth, low);
    if (!v_any(v_has_bit(ends, i)))
      continue;
    const real high = v_keep(v_has_bit(ends, i), t->height + t->half_depth);
    for (int k = 0; k < SQ_LAYER_WORDS >> p->level; k++) {
      const float first = (float)(k * SQ_WORD_LAYERS);
      s->seen[k] |= layers_under(high - first) & ~layers_under(low - first);
    }
  }
  const word leads_up = (p->echoes & p->joined) << 1, stops = p->echoes & ends;
  for (uint32_t rest = v_reduce_or(leads_up | stops); rest; rest &= rest - 1) {
    const int i = SQ_LOWEST_BIT(rest);
    const real top = p->tilts[i].height + v_keep(v_has_bit(stops, i), p->tilts[i].half_depth);
    s->echo_top = v_max(s->echo_top, v_keep(v_has_bit(leads_up | stops, i), top));
  }
}

/* Returns the lowest layer whose centre is at or above a height. */
SQ_INLINE int layer_from(float height, int layers) {
  return (int)ceilf(SQ_CLAMP(height, 0.0F, (float)layers));
}

#endif
