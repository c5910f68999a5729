/* Gates join a region where the velocity is smooth on both sides of them. All other pairs of
 * neighbours vote for the folds between their regions, and the regions with the clearest votes
 * merge first. The two sides of a tight couplet are then settled from the outside in, and its
 * middle, where continuity is wrong, is outvoted. */
#include "storm/regions.h"

#include "storm/votes.h"

#include <stdlib.h>

/* In Nyquist intervals: the largest step inside a region, and the largest on either side of it. */
#define SMOOTH 0.12F
#define FLANK 0.16F
#define SHEARED 0.2F /* across the radial */
/* Amid a couplet the step can be a whole interval, so radials join only this far from any shear. */
enum { CALM_GATES = 8 };
/* Patches that lie farther apart are left to the other tilts. */
#define LONGEST_GAP_M 8000.0F

/* The gates of a row from here on have no value. */
static int end_of(const sq_sweep_array *p, int row) {
  return SQ_MIN(p->rows[row].radial->gates[p->field].stored, p->gates);
}

/* Of a step in intervals. A missing value makes it NaN, which is neither large nor small. */
SQ_INLINE float roughness(float step) {
  return fabsf(step - rintf(step));
}

SQ_INLINE float flank_of(float before, float after) {
  const float a = roughness(before), b = roughness(after);
  return SQ_MAX(isnan(a) ? 0 : a, isnan(b) ? 0 : b);
}

SQ_INLINE bool cast(sq_region_graph *g, int32_t a, int32_t b, float step, float flank,
                    float nearness) {
  if (!SQ_RESERVE(g->votes, g->vote_capacity, g->vote_count + 1))
    return false;
  g->votes[g->vote_count++] = (sq_vote){
      a, b, -(int32_t)rintf(step), (1.02F - 2 * roughness(step)) * (1 - 1.5F * flank) * nearness};
  return true;
}

/* Labels the smooth runs along a radial, and unfolds each. A run also ends beside strong shear:
 * through a vortex it could gain a whole interval, one small step at a time. */
SQ_VECTORISED static void label_runs(sq_region_graph *g, int row, float *restrict steps) {
  const int gates = g->array->gates, before = sq_array_step(g->array, row, -1),
            after = sq_array_step(g->array, row, 1);
  float *v = sq_array_row(g->array, row);
  const float *left = sq_array_row(g->array, before < 0 ? row : before),
              *right = sq_array_row(g->array, after < 0 ? row : after);
  int32_t *labels = g->labels + (size_t)row * (size_t)gates;
  const float interval = sq_interval(g->array, row), per = 1 / interval;
  const int end = end_of(g->array, row), inner_end = SQ_MIN(end, gates - 1);
  for (int i = 0; i < end; i++)
    steps[i] = NAN;
  for (int i = 2; i < inner_end; i++) {
    const float step = (v[i] - v[i - 1]) * per;
    const float before = roughness((v[i - 1] - v[i - 2]) * per), own = roughness(step),
                after = roughness((v[i + 1] - v[i]) * per);
    const float leftward = roughness((v[i] - left[i]) * per),
                rightward = roughness((v[i] - right[i]) * per);
    const bool smooth = (own < SMOOTH) & (before < FLANK) & (after < FLANK);
    const bool sheared = (leftward > SHEARED) | (rightward > SHEARED);
    steps[i] = (smooth & !sheared) ? rintf(step) : NAN;
  }
  for (int i = 0; i < gates; i++)
    labels[i] = -1;
  for (int i = 0; i < end;) {
    if (isnan(v[i])) {
      i++;
      continue;
    }
    const int32_t label = (int32_t)g->region_count++, first = i;
    labels[i++] = label;
    for (float folds = 0; i < end && !isnan(steps[i]); i++) {
      folds += steps[i];
      v[i] -= folds * interval;
      labels[i] = label;
    }
    g->regions[label] = (sq_region){label, 0};
    g->gates[label] = i - first;
  }
}

/* A row, the next, and the one on either side of them. */
typedef struct {
  const float *values[4];
  const int32_t *labels[2];
  float per;
} quartet;

static quartet quartet_at(const sq_region_graph *g, int row) {
  const sq_sweep_array *p = g->array;
  const int next = (row + 1) % p->row_count, before = sq_array_step(p, row, -1);
  const int after = sq_array_step(p, next, 1);
  return (quartet){
      {sq_array_row(p, before < 0 ? row : before), sq_array_row(p, row), sq_array_row(p, next),
       sq_array_row(p, after < 0 ? next : after)},
      {g->labels + (size_t)row * (size_t)p->gates, g->labels + (size_t)next * (size_t)p->gates},
      1 / sq_interval(p, next)};
}

SQ_VECTORISED static void join_rows(sq_region_graph *g, int row, float *restrict rough) {
  const quartet q = quartet_at(g, row);
  const float *const *v = q.values;
  if (sq_interval(g->array, row) != sq_interval(g->array, (row + 1) % g->array->row_count))
    return;
  int32_t last[2] = {-1, -1};
  const int end = SQ_MIN(end_of(g->array, row) + CALM_GATES, g->array->gates);
  for (int i = 0; i < end; i++)
    rough[i] = roughness((v[2][i] - v[1][i]) * q.per);
  for (int ahead = 0, calm = 0; ahead < end; ahead++) {
    calm = rough[ahead] > SHEARED ? 0 : calm + 1;
    if (calm <= 2 * CALM_GATES)
      continue;
    const int i = ahead - CALM_GATES;
    const int32_t a = q.labels[0][i], b = q.labels[1][i];
    if ((a | b) < 0 || (a == last[0] && b == last[1]))
      continue;
    if (rough[i] < SMOOTH && roughness((v[1][i] - v[0][i]) * q.per) < FLANK &&
        roughness((v[3][i] - v[2][i]) * q.per) < FLANK) {
      sq_merge_regions(g, (sq_vote){a, b, -(int32_t)rintf((v[2][i] - v[1][i]) * q.per), INFINITY});
      last[0] = a;
      last[1] = b;
    }
  }
}

/* Makes one region of each set of runs that are joined, and unfolds their gates to match. Most
 * neighbours then have the same label, and need no vote. */
static void fuse_runs(sq_region_graph *g) {
  int32_t count = 0, *numbers = g->patches;
  for (int32_t i = 0; i < (int32_t)g->region_count; i++) {
    const sq_region root = g->regions[i] = sq_root_of(g->regions, i);
    numbers[i] = root.parent == i ? count++ : numbers[root.parent];
    if (root.parent == i)
      g->gates[numbers[i]] = g->gates[i];
  }
  for (int row = 0; row < g->array->row_count; row++) {
    int32_t *labels = g->labels + (size_t)row * (size_t)g->array->gates;
    float *v = sq_array_row(g->array, row);
    const float interval = sq_interval(g->array, row);
    for (int i = 0, end = end_of(g->array, row); i < end; i++)
      if (labels[i] >= 0) {
        v[i] += (float)g->regions[labels[i]].folds * interval;
        labels[i] = numbers[labels[i]];
      }
  }
  g->region_count = (size_t)count;
  for (int32_t i = 0; i < count; i++)
    g->regions[i] = (sq_region){i, 0};
}

SQ_VECTORISED static bool vote_along(sq_region_graph *g, int row) {
  const int gates = g->array->gates;
  const float *v = sq_array_row(g->array, row), per = 1 / sq_interval(g->array, row);
  const int32_t *labels = g->labels + (size_t)row * (size_t)gates;
  const int longest = (int)(LONGEST_GAP_M / g->array->layout.gate_spacing_m);
  for (int i = 0, last = -longest - 1, end = end_of(g->array, row); i < end; i++) {
    if (labels[i] < 0)
      continue;
    if (last >= 0 && i - last <= longest && labels[i] != labels[last] &&
        !cast(g, labels[last], labels[i], (v[i] - v[last]) * per,
              flank_of(last > 0 ? (v[last] - v[last - 1]) * per : 0,
                       i + 1 < gates ? (v[i + 1] - v[i]) * per : 0),
              1 / sqrtf((float)(i - last))))
      return false;
    last = i;
  }
  return true;
}

/* `lasts` has the last row with a value, at each gate. */
SQ_VECTORISED static bool vote_across(sq_region_graph *g, int row, int *lasts) {
  const sq_sweep_array *p = g->array;
  const quartet q = quartet_at(g, row);
  const float *const *v = q.values;
  const int next = (row + 1) % p->row_count;
  for (int i = 0, end = end_of(p, next); i < end; i++) {
    const int last = lasts[i];
    if (q.labels[1][i] < 0)
      continue;
    lasts[i] = next;
    const size_t at = (size_t)SQ_MAX(last, 0) * (size_t)p->gates + (size_t)i;
    if (last < 0 || g->labels[at] == q.labels[1][i])
      continue;
    float turn_deg = p->rows[next].azimuth_deg - p->rows[last].azimuth_deg;
    turn_deg += turn_deg < 0 ? 360.0F : 0;
    const float gap_m = (float)(sq_array_range_m(p, i) * SQ_RADIAN) * turn_deg;
    if (gap_m > LONGEST_GAP_M || turn_deg > 15)
      continue;
    const float flank =
        flank_of(last == row ? (v[1][i] - v[0][i]) * q.per : 0, (v[3][i] - v[2][i]) * q.per);
    if (!cast(g, g->labels[at], q.labels[1][i], (v[2][i] - p->values[at]) * q.per, flank,
              sqrtf(250 / SQ_MAX(gap_m, 250.0F))))
      return false;
  }
  return true;
}

/* Numbers the patches, and makes each region's folds relative to its cluster. A root comes before
 * all the regions under it, so one pass does it. */
static void number_patches(sq_region_graph *g, sq_patches *out) {
  for (size_t i = 0; i < g->region_count; i++) {
    const sq_region root = g->regions[i] = sq_root_of(g->regions, (int32_t)i);
    const bool opens = g->patches[i] == (int32_t)i;
    g->patches[i] = opens ? out->count++ : g->patches[g->patches[i]];
    if (opens)
      out->clusters[g->patches[i]] = g->patches[root.parent];
  }
}

/* Unfolds each gate within its cluster, and cuts the row into segments. */
static void list_segments(const sq_region_graph *g, int row, sq_patches *out) {
  const int gates = end_of(g->array, row);
  const int32_t *labels = g->labels + (size_t)row * (size_t)g->array->gates;
  float *v = sq_array_row(g->array, row);
  const float interval = sq_interval(g->array, row);
  for (int i = 0; i < gates;) {
    if (labels[i] < 0) {
      i++;
      continue;
    }
    const int32_t patch = g->patches[labels[i]], first = i,
                  end = SQ_MIN(gates, i + SQ_SEGMENT_GATES);
    float sum = 0;
    for (; i < end && labels[i] >= 0 && g->patches[labels[i]] == patch; i++) {
      v[i] += (float)g->regions[labels[i]].folds * interval;
      sum += v[i];
    }
    out->segments[out->segment_count++] =
        (sq_segment){patch, row, (uint16_t)first, (uint16_t)(i - first), sum / (float)(i - first)};
  }
}

static bool list_patches(sq_region_graph *g, size_t run_count, sq_patches *out) {
  out->clusters = calloc(g->region_count + 1, sizeof *out->clusters);
  out->segments =
      malloc((run_count + sq_array_size(g->array) / SQ_SEGMENT_GATES + 1) * sizeof *out->segments);
  if (!out->clusters || !out->segments)
    return false;
  number_patches(g, out);
  for (int row = 0; row < g->array->row_count; row++)
    list_segments(g, row, out);
  return true;
}

bool sq_unfold_regions(sq_sweep_array *p, sq_patches *patches) {
  const size_t room = sq_array_size(p) + 1;
  sq_region_graph g = {p,
                       malloc(room * sizeof *g.labels),
                       malloc(room * sizeof *g.regions),
                       malloc(room * sizeof *g.gates),
                       malloc(room * sizeof *g.patches),
                       .votes = NULL};
  int *lasts = calloc((size_t)p->gates + 1, sizeof *lasts);
  float *steps = malloc(((size_t)p->gates + 1) * sizeof *steps);
  bool done = g.labels && g.regions && g.gates && g.patches && lasts && steps;
  for (int row = 0; done && row < p->row_count; row++)
    label_runs(&g, row, steps);
  for (int row = 0; done && row < p->row_count; row++)
    if (p->rows[row].joined)
      join_rows(&g, row, steps);
  const size_t run_count = g.region_count;
  if (done)
    fuse_runs(&g);
  for (int i = 0; done && i < p->gates; i++)
    lasts[i] = isnan(p->values[i]) ? -1 : 0;
  for (int row = 0; done && row < p->row_count; row++)
    done = vote_along(&g, row) && vote_across(&g, row, lasts);
  done = done && sq_settle_votes(&g) && list_patches(&g, run_count, patches);
  free(lasts);
  free(steps);
  free(g.labels);
  free(g.regions);
  free(g.gates);
  free(g.patches);
  free(g.votes);
  return done;
}

void sq_patches_free(sq_patches *patches) {
  free(patches->segments);
  free(patches->clusters);
}
