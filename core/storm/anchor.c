/* A patch is compared with a reference: the wind profile, the patches round it that are decided,
 * and the tilt below. The largest patch also has the evidence that radial velocity averages to
 * nothing round an annulus. Patches are decided in rounds, from the largest down, so that noise is
 * judged by weather and never the other way round.
 *
 * The confidence in a fold is the logarithm of its odds against the next best, if the reference
 * errs normally. A patch whose confidence stays too low is unknown. */
#include "storm/anchor.h"

#include "storm/nearby.h"

#include <stdlib.h>

/* Evidence is weighed by inverse variances, in which 1 stands for an error of this many m/s. */
#define UNIT_ERROR_M_S 4.0F
#define PROFILE_WEIGHT 0.06F /* 16 m/s */
#define CALM_WEIGHT 0.04F    /* 20 m/s, for the guess of no wind where nothing is known yet */

#define LEAST_CONFIDENCE 3.0F /* odds of 20 to 1 */
/* No reference is believed to tell a patch that lies nearer than this to halfway between two folds.
 */
#define MOST_RESIDUAL 0.4F
/* A patch is inside a storm if this share of its neighbourhood is decided. */
#define LEAST_STORM_COVER 0.2F

enum {
  ANNULUS_GATES = 32,
  LEAST_REFERENCE_GATES = 8, /* a smaller patch may be noise, and is no reference for others */
  LEAST_PROFILE_GATES = 50,
  STORM_GATES = 500
};

/* The least size of the patches that each round looks at. */
static const int round_gates[] = {STORM_GATES, LEAST_PROFILE_GATES, LEAST_REFERENCE_GATES, 1};

typedef struct {
  int gates;
  bool decided, counted; /* the second: it has been added to the references */
  float folds;
  /* Sums over its gates: of the weighted folds that the reference asks for, of those weights, of
   * the squares of the intervals, and of the share of the neighbourhood that is decided. */
  float sum, weight, intervals, cover;
} patch;

/* What all radials have at one gate. */
typedef struct {
  int layer, annulus, gate_below;
  float weight_below;
} column;

typedef struct {
  float s, k, interval; /* the beam's direction, east and north, and twice the Nyquist velocity */
  int sector, row_below;
} radial;

typedef struct {
  sq_sweep_array *array;
  const sq_sweep_array *below;
  const sq_patches *graph;
  sq_wind_fit *layers;
  patch *patches;
  int32_t *leaders; /* of each cluster: its largest patch that is decided, or -1 */
  column *columns;
  radial *radials;
  /* The profile stays as it is from the first patch on, since `nearby` holds differences from it.
   */
  float winds[SQ_WIND_LAYERS][2];
  bool has_winds;
  sq_nearby nearby;
} anchoring;

static void describe_geometry(anchoring *a) {
  const sq_sweep_array *p = a->array, *below = a->below;
  const double elevation_deg = p->sweep->info.elevation_deg, level = cos(elevation_deg * SQ_RADIAN);
  for (int i = 0; i < p->gates; i++) {
    const double range_m = sq_array_range_m(p, i);
    const double layer = sq_beam_at_range(elevation_deg, range_m).height_m / SQ_WIND_LAYER_M;
    const double rise_km =
        below ? range_m / 1000 * (elevation_deg - below->sweep->info.elevation_deg) * SQ_RADIAN : 0;
    a->columns[i] = (column){(int)SQ_CLAMP(layer, 0, SQ_WIND_LAYERS - 1),
                             (int)SQ_CLAMP(range_m / SQ_NEARBY_CELL_M, 0, a->nearby.annuli - 1),
                             below ? sq_array_gate_at(below, range_m) : -1,
                             (float)(0.5 / (1 + rise_km * rise_km))};
  }
  for (int row = 0; row < p->row_count; row++) {
    const float azimuth_deg = p->rows[row].azimuth_deg;
    a->radials[row] =
        (radial){(float)(level * sin(azimuth_deg * SQ_RADIAN)),
                 (float)(level * cos(azimuth_deg * SQ_RADIAN)), sq_interval(p, row),
                 (int)(azimuth_deg * (SQ_NEARBY_SECTORS / 360.0F)) & (SQ_NEARBY_SECTORS - 1),
                 below ? sq_array_row_at(below, azimuth_deg) : -1};
  }
}

#define EACH_SEGMENT(a, s)                                                                         \
  for (const sq_segment *s = (a)->graph->segments;                                                 \
       s < (a)->graph->segments + (a)->graph->segment_count; s++)

static const column *column_of(const anchoring *a, const sq_segment *s) {
  return &a->columns[s->first + s->count / 2];
}

static float profile_at(const anchoring *a, const radial *r, const column *c) {
  return r->s * a->winds[c->layer][0] + r->k * a->winds[c->layer][1];
}

/* Compares each undecided patch of at least `least` gates with the reference. */
static void gather_evidence(anchoring *a, int least) {
  for (patch *p = a->patches; p < a->patches + a->graph->count; p++)
    p->sum = p->weight = p->intervals = p->cover = 0;
  const float prior = a->has_winds ? PROFILE_WEIGHT : CALM_WEIGHT;
  const float per_full = 1 / (9 * (float)(SQ_NEARBY_CELL_M / a->array->layout.gate_spacing_m) *
                              (360.0F / SQ_NEARBY_SECTORS) / a->array->spacing_deg);
  EACH_SEGMENT(a, s) {
    patch *p = &a->patches[s->patch];
    if (p->decided || p->gates < least)
      continue;
    const radial *r = &a->radials[s->row];
    const column *c = column_of(a, s);
    const sq_nearby_mean *near =
        &a->nearby.means[sq_nearby_index(&a->nearby, r->sector, c->annulus)];
    const float seen = r->row_below >= 0 && c->gate_below >= 0
                           ? sq_array_row(a->below, r->row_below)[c->gate_below]
                           : NAN;
    const float weight_below = isnan(seen) ? 0 : c->weight_below, gates = s->count;
    const float sum = (prior + near->weight) * (profile_at(a, r, c) - s->mean_m_s) + near->sum +
                      (isnan(seen) ? 0 : weight_below * (seen - s->mean_m_s));
    p->sum += gates * sum / r->interval;
    p->weight += gates * (prior + near->weight + weight_below);
    p->intervals += gates * r->interval * r->interval;
    p->cover += gates * near->count * per_full;
  }
}

/* Returns false if out of memory. */
static bool gather_annuli(const anchoring *a, int32_t index) {
  const int count = a->array->gates / ANNULUS_GATES + 1;
  sq_wind_fit *annuli = calloc((size_t)count, sizeof *annuli);
  if (!annuli)
    return false;
  EACH_SEGMENT(a, s) {
    const radial *r = &a->radials[s->row];
    if (s->patch == index)
      sq_wind_fit_add(&annuli[s->first / ANNULUS_GATES], r->s, r->k, s->count,
                      (double)s->count * s->mean_m_s / r->interval);
  }
  for (int i = 0; i < count; i++) {
    double offset, weight;
    if (!sq_wind_fit_offset(&annuli[i], &offset, &weight))
      continue;
    a->patches[index].sum -= (float)(weight * offset);
    a->patches[index].weight += (float)weight;
  }
  free(annuli);
  return true;
}

static float confidence_of(const patch *p, float residual) {
  const float gates = (float)p->gates,
              variance = UNIT_ERROR_M_S * UNIT_ERROR_M_S * gates / p->weight;
  return residual > MOST_RESIDUAL ? 0 : (1 - 2 * residual) * p->intervals / gates / (2 * variance);
}

static void settle(anchoring *a, int32_t index, float folds) {
  int32_t *leader = &a->leaders[a->graph->clusters[index]];
  a->patches[index].decided = true;
  a->patches[index].folds = folds;
  if (*leader < 0 || a->patches[*leader].gates < a->patches[index].gates)
    *leader = index;
}

/* Inside a storm the cluster's votes come first, since a mean over kilometres does not follow a
 * vortex. They may leave the patch a whole interval from the reference where decided gates lie all
 * round it, and less at the storm's edge. */
static void decide(anchoring *a, int32_t index) {
  const patch *p = &a->patches[index];
  const float wanted = p->sum / p->weight, cover = p->cover / (float)p->gates;
  const int32_t leader = a->leaders[a->graph->clusters[index]];
  if (leader >= 0 && a->patches[leader].gates >= STORM_GATES && cover >= LEAST_STORM_COVER &&
      fabsf(a->patches[leader].folds - wanted) < SQ_MIN(1, MOST_RESIDUAL + cover))
    settle(a, index, a->patches[leader].folds);
  else if (confidence_of(p, fabsf(wanted - rintf(wanted))) >= LEAST_CONFIDENCE)
    settle(a, index, rintf(wanted));
}

/* Adds the patches that are newly decided to the wind profile, to the neighbourhoods, or to both.
 */
static void add_references(anchoring *a, bool to_profile, bool to_nearby) {
  EACH_SEGMENT(a, s) {
    const patch *p = &a->patches[s->patch];
    if (!p->decided || p->counted || p->gates < LEAST_REFERENCE_GATES)
      continue;
    const radial *r = &a->radials[s->row];
    const column *c = column_of(a, s);
    const float value = s->mean_m_s + p->folds * r->interval, gates = s->count;
    sq_nearby_cell *cell = &a->nearby.added[sq_nearby_index(&a->nearby, r->sector, c->annulus)];
    if (to_profile && p->gates >= LEAST_PROFILE_GATES)
      sq_wind_fit_add(&a->layers[c->layer], r->s, r->k, gates, gates * value);
    if (to_nearby)
      *cell =
          (sq_nearby_cell){cell->sum + gates * (value - profile_at(a, r, c)), cell->count + gates};
  }
  if (!to_nearby)
    return;
  for (patch *p = a->patches; p < a->patches + a->graph->count; p++)
    p->counted = p->decided;
  sq_nearby_update(&a->nearby);
}

/* With no other evidence, the first storm of a volume takes the fold that makes it slowest. */
static bool anchor_largest(anchoring *a) {
  int32_t largest = 0;
  for (int32_t i = 0; i < a->graph->count; i++)
    largest = a->patches[i].gates > a->patches[largest].gates ? i : largest;
  const patch *p = &a->patches[largest];
  a->has_winds = sq_fit_winds(a->layers, a->winds);
  gather_evidence(a, p->gates);
  if (!gather_annuli(a, largest))
    return false;
  if (!a->has_winds && p->gates >= LEAST_PROFILE_GATES)
    settle(a, largest, rintf(p->sum / p->weight));
  else
    decide(a, largest);
  add_references(a, true, false);
  a->has_winds = sq_fit_winds(a->layers, a->winds);
  add_references(a, false, true);
  return true;
}

static void unfold_gates(const anchoring *a) {
  EACH_SEGMENT(a, s) {
    const patch *p = &a->patches[s->patch];
    const float shift = p->decided ? p->folds * a->radials[s->row].interval : NAN;
    float *v = sq_array_row(a->array, s->row) + s->first;
    for (int i = 0; shift != 0 && i < s->count; i++)
      v[i] += shift;
  }
}

static bool anchor(anchoring *a) {
  describe_geometry(a);
  EACH_SEGMENT(a, s) {
    a->patches[s->patch].gates += s->count;
  }
  for (int i = 0; i < a->graph->count; i++)
    a->leaders[i] = -1;
  if (!anchor_largest(a))
    return false;
  for (size_t round = 0; round < SQ_COUNT(round_gates); round++) {
    gather_evidence(a, round_gates[round]);
    int decided = 0;
    for (int32_t i = 0; i < a->graph->count; i++)
      if (a->patches[i].weight > 0) {
        decide(a, i);
        decided += a->patches[i].decided;
      }
    if (decided > 0 && round + 1 < SQ_COUNT(round_gates))
      add_references(a, true, true);
  }
  unfold_gates(a);
  return true;
}

bool sq_anchor_patches(sq_sweep_array *array, const sq_sweep_array *below,
                       const sq_patches *patches, sq_wind_fit layers[SQ_WIND_LAYERS]) {
  anchoring a = {array,
                 below,
                 patches,
                 layers,
                 calloc((size_t)patches->count, sizeof *a.patches),
                 calloc((size_t)patches->count, sizeof *a.leaders),
                 calloc((size_t)array->gates, sizeof *a.columns),
                 calloc((size_t)array->row_count, sizeof *a.radials),
                 .has_winds = false};
  const bool done = sq_nearby_create(&a.nearby, sq_array_range_m(array, array->gates)) &&
                    a.patches && a.leaders && a.columns && a.radials && anchor(&a);
  sq_nearby_free(&a.nearby);
  free(a.patches);
  free(a.leaders);
  free(a.columns);
  free(a.radials);
  return done;
}
