/* A column takes one sample from each tilt of each radar. Between the samples, values and weights
 * are linear in height, so the voxels of a column are worked on eight at a time. */
#include "mosaic/column.h"

#include <stdlib.h>
#include <string.h>

enum { WIDEST = 4 * SQ_BRICK, GROUP = 8, GROUPS = SQ_EARTH_LAYERS / GROUP };

typedef float floats __attribute__((vector_size(4 * GROUP)));
typedef int32_t masks __attribute__((vector_size(4 * GROUP)));
typedef uint16_t shorts __attribute__((vector_size(2 * GROUP), aligned(2), may_alias));

#define ALL(x) ((floats){0} + (x))
#define WHERE(mask, x) ((floats)((mask) & (masks)(x)))
#define CHOOSE(mask, a, b) ((floats)(((mask) & (masks)(a)) | (~(mask) & (masks)(b))))

/* A radar as a row of the block sees it. */
typedef struct {
  const sq_radar *radar;
  float corners[4][2]; /* of the block: metres east and north of the radar */
  float ground_m[WIDEST];
  int32_t bin[WIDEST];
} view;

static void look_from(view *v, const sq_block *block) {
  const squall_site *site = &v->radar->stack.source.site;
  for (int k = 0; k < 4; k++) {
    double xy[2], offset[2];
    for (int axis = 0; axis < 2; axis++)
      xy[axis] = ldexp(block->first[axis] + (k >> axis & 1) * block->size[axis], block->level) /
                 SQ_EARTH_SIDE;
    sq_offset_to((sq_place){site->latitude_deg, site->longitude_deg},
                 sq_mercator_inverse(xy[0], xy[1]), offset);
    v->corners[k][0] = (float)offset[0];
    v->corners[k][1] = (float)offset[1];
  }
}

/* Over a block, the geodesic is bilinear to within 30 m. The arc tangent is a polynomial fit, good
 * to a hundredth of a bin. */
SQ_INLINE void look_along_row(view *v, const sq_block *block, int y) {
  float t = ((float)y + 0.5F) / (float)block->size[1], start[2], step[2];
  for (int axis = 0; axis < 2; axis++) {
    float west = v->corners[0][axis] + t * (v->corners[2][axis] - v->corners[0][axis]);
    float east = v->corners[1][axis] + t * (v->corners[3][axis] - v->corners[1][axis]);
    step[axis] = (east - west) / (float)block->size[0];
    start[axis] = west + step[axis] / 2;
  }
  const int count = block->size[0];
#pragma omp simd
  for (int x = 0; x < count; x++) {
    float east = start[0] + (float)x * step[0], north = start[1] + (float)x * step[1];
    float a = fabsf(east), b = fabsf(north), q = (a - b) / (a + b + 1e-3F), q2 = q * q;
    float angle =
        (float)M_PI_4 +
        q * (0.999866F + q2 * (-0.330300F + q2 * (0.180141F + q2 * (-0.085133F + q2 * 0.020835F))));
    angle = north < 0 ? (float)M_PI - angle : angle;
    angle = east < 0 ? (float)(2 * M_PI) - angle : angle;
    v->ground_m[x] = sqrtf(east * east + north * north);
    v->bin[x] = (int32_t)(angle * (float)(SQ_AZIMUTH_BINS / (2 * M_PI))) & (SQ_AZIMUTH_BINS - 1);
  }
}

/* What one radar sees over a column. */
typedef struct {
  const sq_radar *radar;
  sq_crossing crossing;
  uint32_t known, echoes;
  sq_per_tilt value;
  float weight;
} profile;

/* The nearest gate decides the state, and the four round the point the value. */
SQ_INLINE void sample_tilt(profile *p, int index, int bin, bool wide) {
  const sq_tilt *tilt = &p->radar->stack.tilts[index];
  sq_bearing bearing = tilt->bearings[bin];
  float at = p->crossing.gate[index];
  unsigned gate = (unsigned)(int)(at + 0.5F);
  sq_ray ray = bearing.nearest == SQ_NO_RAY ? (sq_ray){0} : tilt->rays[bearing.nearest];
  unsigned code = sq_ray_code(tilt, wide, ray, gate);
  p->known &= ~((uint32_t)(code == SQ_CODE_UNKNOWN) << index);
  if (code < SQ_FIRST_ECHO)
    return;
  float along = fabsf(at - (float)gate), across = (float)bearing.weight / 256;
  unsigned next = at < (float)gate ? gate - 1 : gate + 1;
  sq_ray other = tilt->rays[bearing.other];
  const unsigned codes[3] = {sq_ray_code(tilt, wide, ray, next),
                             sq_ray_code(tilt, wide, other, gate),
                             sq_ray_code(tilt, wide, other, next)};
  const float weights[3] = {along * (1 - across), (1 - along) * across, along * across};
  float sum = 0, total = (1 - along) * (1 - across);
#pragma GCC unroll 3
  for (int k = 0; k < 3; k++) {
    float difference = (float)((int)codes[k] - (int)code);
    float weight =
        weights[k] * (float)((codes[k] >= SQ_FIRST_ECHO) & (fabsf(difference) <= tilt->fold));
    sum += weight * difference;
    total += weight;
  }
  p->value[index] = (float)code + sum / total;
  p->echoes |= 1U << index;
}

SQ_INLINE float distance_weight(const sq_radar *radar, float ground_m) {
  float q = 1 + ground_m * ground_m * (1 / (50e3F * 50e3F));
  return radar->stack.freshness / (q * q);
}

SQ_INLINE void take_profile(profile *p, const view *v, int x, int level, uint32_t busy) {
  p->radar = v->radar;
  sq_cross(v->radar, v->ground_m[x], level, &p->crossing);
  p->known = p->crossing.present;
  p->echoes = 0;
  p->weight = distance_weight(v->radar, v->ground_m[x]);
  for (busy &= p->known; busy; busy &= busy - 1)
    if (v->radar->stack.encoding.bits == 16)
      sample_tilt(p, __builtin_ctz(busy), v->bin[x], true);
    else
      sample_tilt(p, __builtin_ctz(busy), v->bin[x], false);
}

/* For the mean, `sum` is weighted. For the other merges it is the chosen value. */
typedef struct {
  floats sum[GROUPS], echo[GROUPS], clear[GROUPS];
  int top; /* the voxels from here up hold no echo, and their groups are not set */
  int layers;
  sq_fading fading;
} tally;

typedef struct {
  float height, value, weight;
  bool clear;
} knot;

SQ_INLINE void add_segment(tally *t, squall_merge merge, knot a, knot b, float fold) {
  int begin = sq_layer_from(a.height, t->top), end = sq_layer_from(b.height, t->top);
  if (begin >= end)
    return;
  float from = a.clear ? SQ_MIN(b.value, t->fading.stand_in) : a.value;
  float to = b.clear ? SQ_MIN(a.value, t->fading.stand_in) : b.value;
  float per_layer = 1 / (b.height - a.height);
  bool folds = fabsf(to - from) > fold;
  const masks lanes = {0, 1, 2, 3, 4, 5, 6, 7};
  for (int g = begin / GROUP; g * GROUP < end; g++) {
    masks z = lanes + g * GROUP, inside = (z >= begin) & (z < end);
    floats s = (__builtin_convertvector(z, floats) - a.height) * per_layer;
    masks upper = s >= 0.5F;
    floats value = folds ? CHOOSE(upper, ALL(to), ALL(from)) : from + (to - from) * s;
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
  for (uint32_t rest = p->known; rest && below.height < (float)t->top; rest &= rest - 1) {
    int i = __builtin_ctz(rest);
    bool clear = !(p->echoes >> i & 1);
    float left = 4 * (1 - c->gate[i] / p->radar->gate_count[i]);
    float taper = merge == SQUALL_MERGE_MEAN && left < 1 ? left * left + 1e-4F : 1;
    knot here = {c->height[i], clear ? 0 : p->value[i], p->weight * taper, clear};
    if (!(joined << 1 >> i & 1))
      below = (knot){here.height - c->half_depth[i], here.value, here.weight * rim, clear};
    add_segment(t, merge, below, here, p->radar->stack.tilts[i].fold);
    below = here;
    if (!(joined >> i & 1))
      add_segment(t, merge, here,
                  (knot){here.height + c->half_depth[i], here.value, here.weight * rim, clear},
                  INFINITY);
  }
}

/* No voxel from here up gets an echo from the profile. */
SQ_INLINE int echo_top(const profile *p, int layers) {
  int i = 31 - __builtin_clz(p->echoes);
  bool joined = (p->known >> 1 & p->radar->bridges) >> i & 1;
  const sq_crossing *c = &p->crossing;
  return sq_layer_from(joined ? c->height[i + 1] : c->height[i] + c->half_depth[i], layers);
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

typedef struct {
  view *views;
  profile *profiles; /* those with echoes */
  const view **quiet;
  size_t count;
  tally tally;
} workspace;

SQ_INLINE uint32_t busy_at(const view *v, int x) {
  return v->radar
      ->busy[v->bin[x] / (SQ_AZIMUTH_BINS / SQ_SECTORS)][(int)v->ground_m[x] / SQ_RING_M];
}

SQ_INLINE void fill_column(workspace *w, squall_merge merge, int x, int level, uint16_t *out) {
  tally *t = &w->tally;
  sq_layers seen = {{0}};
  size_t loud = 0, quiet = 0;
  float lightest = INFINITY;
  t->top = 0;
  for (const view *v = w->views; v < w->views + w->count; v++) {
    if (!(v->ground_m[x] < v->radar->reach_m))
      continue;
    uint32_t busy = busy_at(v, x);
    profile *p = &w->profiles[loud];
    if (busy)
      take_profile(p, v, x, level, busy);
    sq_layers own = busy ? sq_seen(v->radar, &p->crossing, p->known, t->layers)
                         : v->radar->cover[level][(int)v->ground_m[x] / SQ_COVER_M];
    seen.words[0] |= own.words[0];
    seen.words[1] |= own.words[1];
    if (busy && p->echoes) {
      t->top = SQ_MAX(t->top, echo_top(p, t->layers));
      lightest = SQ_MIN(lightest, p->weight);
      loud++;
    } else {
      w->quiet[quiet++] = v;
    }
  }
  write_seen(seen, t->layers, out);
  if (t->top == 0)
    return;
  for (int g = 0; g * GROUP < t->top; g++)
    t->sum[g] = t->echo[g] = t->clear[g] = ALL(0.0F);
  for (size_t i = 0; i < loud; i++)
    add_profile(t, merge, &w->profiles[i]);
  for (size_t i = 0; merge != SQUALL_MERGE_MAXIMUM && i < quiet; i++) {
    const view *v = w->quiet[i];
    if (distance_weight(v->radar, v->ground_m[x]) < 0.1F * lightest)
      continue; /* its pull is under 0.1 dB */
    take_profile(w->profiles, v, x, level, busy_at(v, x));
    add_profile(t, merge, w->profiles);
  }
  write_echoes(t, merge, out);
}

SQ_VECTORISED static void fill_rows(workspace *w, squall_merge merge, const sq_block *block) {
  for (int y = block->begin[1]; y < block->end[1]; y++) {
    for (size_t i = 0; i < w->count; i++)
      look_along_row(&w->views[i], block, y);
    for (int x = block->begin[0]; x < block->end[0]; x++) {
      uint16_t *out = sq_block_column(block, x, y) + block->begin[2];
      if (merge == SQUALL_MERGE_MEAN)
        fill_column(w, SQUALL_MERGE_MEAN, x, block->level, out);
      else
        fill_column(w, merge, x, block->level, out);
    }
  }
}

squall_status sq_fill_columns(const sq_radar *const *radars, size_t count, squall_merge merge,
                              const sq_block *block, squall_job *job) {
  workspace w = {.views = malloc(count * sizeof(view)),
                 .profiles = malloc(count * sizeof(profile)),
                 .quiet = malloc(count * sizeof(const view *)),
                 .count = count,
                 .tally = {.layers = SQ_EARTH_LAYERS >> block->level,
                           .fading = sq_fading_of(&radars[0]->stack.encoding)}};
  bool ready = w.views && w.profiles && w.quiet;
  for (size_t i = 0; ready && i < count; i++) {
    w.views[i].radar = radars[i];
    look_from(&w.views[i], block);
  }
  if (ready)
    fill_rows(&w, merge, block);
  free(w.views);
  free(w.profiles);
  free(w.quiet);
  return ready ? SQUALL_OK : SQ_NO_MEMORY(job);
}
