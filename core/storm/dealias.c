/* Gives each patch of a sweep its number of folds, from the lowest tilt up. The evidence is that
 * radial velocity averages to nothing round a ring, the tilt below, and the winds found so far. */
#include "storm/analysis.h"
#include "storm/regions.h"

#include <stdlib.h>

enum { LAYERS = 48, LAYER_M = 500, BAND_GATES = 32 };

/* The sums of a fit of v = c + east s + north k, where s and k are the beam's direction. */
typedef struct {
  double n, s, k, ss, sk, kk, v, vs, vk;
} fit;

static void add_to_fit(fit *f, double s, double k, double count, double sum) {
  *f = (fit){f->n + count,          f->s + count * s,      f->k + count * k, f->ss + count * s * s,
             f->sk + count * s * k, f->kk + count * k * k, f->v + sum,       f->vs + sum * s,
             f->vk + sum * k};
}

typedef struct {
  double sum, weight; /* of the folds that it lacks */
  int gates;
} opinion;

struct column {
  int layer, gate_below;
  float weight_below;
};

typedef struct {
  sq_plate *plate;
  const sq_plate *below; /* or NULL */
  const sq_patches *patches;
  fit *layers;
  opinion *opinions;
  int largest;
  struct column *columns;
} anchoring;

static void direction_of(const sq_plate *p, int row, double *s, double *k) {
  const double level = cos(p->sweep->info.elevation_deg * SQ_RADIAN);
  *s = level * sin(p->rows[row].azimuth_deg * SQ_RADIAN);
  *k = level * cos(p->rows[row].azimuth_deg * SQ_RADIAN);
}

/* Layers lend to their neighbours, and a component that no beam has seen tends to zero. */
static bool find_winds(const fit *layers, float winds[LAYERS][2]) {
  bool any = false;
  for (int layer = 0; layer < LAYERS; layer++) {
    fit f = {0};
    for (int other = 0; other < LAYERS; other++) {
      const fit *o = &layers[other];
      const double weight = 1 / ((o->n + 500) * (1 + pow(other - layer, 4)));
      f = (fit){.n = f.n + weight * o->n,
                .ss = f.ss + weight * o->ss,
                .sk = f.sk + weight * o->sk,
                .kk = f.kk + weight * o->kk,
                .vs = f.vs + weight * o->vs,
                .vk = f.vk + weight * o->vk};
    }
    const double ss = f.ss + 0.02 * f.n, kk = f.kk + 0.02 * f.n, both = ss * kk - f.sk * f.sk;
    winds[layer][0] = both > 0 ? (float)((f.vs * kk - f.vk * f.sk) / both) : 0;
    winds[layer][1] = both > 0 ? (float)((f.vk * ss - f.vs * f.sk) / both) : 0;
    any |= both > 0;
  }
  return any;
}

static void hear_rings(const anchoring *a) {
  const sq_plate *p = a->plate;
  for (int first = 0; first < p->gates; first += BAND_GATES) {
    fit f = {0};
    for (int row = 0; row < p->row_count; row += 3) {
      const size_t at = (size_t)row * (size_t)p->gates;
      double count = 0, sum = 0, s, k;
      for (size_t i = at + (size_t)first; i < at + (size_t)SQ_MIN(first + BAND_GATES, p->gates);
           i++)
        if (a->patches->labels[i] == a->largest) {
          count++;
          sum += p->values[i];
        }
      if (count == 0)
        continue;
      direction_of(p, row, &s, &k);
      add_to_fit(&f, s, k, count, sum / sq_interval(p, row));
    }
    const double minors[3] = {f.ss * f.kk - f.sk * f.sk, f.sk * f.k - f.s * f.kk,
                              f.s * f.sk - f.ss * f.k};
    const double whole = f.n * minors[0] + f.s * minors[1] + f.k * minors[2];
    if (f.n < 100 || !(minors[0] > 1e-3 * f.n * f.n) || whole < 0.1 * f.n * minors[0])
      continue; /* the ring is less than about half full */
    const double weight = 3 * whole / minors[0];
    a->opinions[a->largest].sum -=
        weight * (f.v * minors[0] + f.vs * minors[1] + f.vk * minors[2]) / whole;
    a->opinions[a->largest].weight += weight;
  }
}

/* Settles either the largest patch or all the others, and adds them to the winds. */
SQ_VECTORISED static void anchor(const anchoring *a, bool largest) {
  const sq_plate *p = a->plate;
  float winds[LAYERS][2];
  const float trust = find_winds(a->layers, winds) ? 0.05F : 0.001F;
  const int stride =
      largest && a->opinions[a->largest].gates > 10000 ? 5 : 1; /* a sample will do */
  for (int row = 0; row < p->row_count; row += stride) {
    const int32_t *labels = a->patches->labels + (size_t)row * (size_t)p->gates;
    const int under = a->below ? sq_plate_row_at(a->below, p->rows[row].azimuth_deg) : -1;
    const float *v = sq_plate_row(p, row), per = 1 / sq_interval(p, row);
    double s, k;
    direction_of(p, row, &s, &k);
    for (int i = 0; i < p->gates; i++) {
      if (labels[i] < 0 || (labels[i] == a->largest) != largest)
        continue;
      const struct column *c = &a->columns[i];
      const float wind = (float)s * winds[c->layer][0] + (float)k * winds[c->layer][1];
      const float seen =
          under >= 0 && c->gate_below >= 0 ? sq_plate_row(a->below, under)[c->gate_below] : NAN;
      a->opinions[labels[i]].sum +=
          per * (trust * (wind - v[i]) + (isnan(seen) ? 0 : c->weight_below * (seen - v[i])));
      a->opinions[labels[i]].weight += trust + (isnan(seen) ? 0 : c->weight_below);
    }
  }
  for (opinion *o = a->opinions; o < a->opinions + a->patches->count; o++)
    if ((o == a->opinions + a->largest) == largest)
      o->sum = o->weight > 0 ? rint(o->sum / o->weight) : 0;
  for (int row = 0; row < p->row_count; row++) {
    const int32_t *labels = a->patches->labels + (size_t)row * (size_t)p->gates;
    float *v = sq_plate_row(p, row);
    const float interval = sq_interval(p, row);
    double s, k;
    direction_of(p, row, &s, &k);
    for (int i = 0; i < p->gates; i++) {
      if (labels[i] < 0 || (labels[i] == a->largest) != largest)
        continue;
      v[i] += (float)a->opinions[labels[i]].sum * interval;
      if (i % 4 == 0 && a->opinions[labels[i]].gates >= 50)
        add_to_fit(&a->layers[a->columns[i].layer], s, k, 1, v[i]);
    }
  }
}

static bool anchor_sweep(sq_plate *p, const sq_plate *below, const sq_patches *patches,
                         fit *layers) {
  anchoring a = {p,
                 below,
                 patches,
                 layers,
                 calloc((size_t)patches->count, sizeof(opinion)),
                 0,
                 calloc((size_t)p->gates, sizeof *a.columns)};
  const bool ready = a.opinions && a.columns;
  for (size_t i = 0; ready && i < sq_plate_size(p); i++)
    if (patches->labels[i] >= 0)
      a.opinions[patches->labels[i]].gates++;
  for (int i = 0; ready && i < patches->count; i++)
    a.largest = a.opinions[i].gates > a.opinions[a.largest].gates ? i : a.largest;
  const double elevation_deg = p->sweep->info.elevation_deg;
  for (int i = 0; ready && i < p->gates; i++) {
    const double range_m = sq_plate_range_m(p, i);
    const double layer = sq_beam_at_range(elevation_deg, range_m).height_m / LAYER_M;
    const double rise_km =
        below ? range_m / 1000 * (elevation_deg - below->sweep->info.elevation_deg) * SQ_RADIAN : 0;
    a.columns[i] = (struct column){(int)SQ_CLAMP(layer, 0, LAYERS - 1),
                                   below ? sq_plate_gate_at(below, range_m) : -1,
                                   (float)(1 / (1 + rise_km * rise_km))};
  }
  if (ready) {
    hear_rings(&a);
    anchor(&a, true);
    anchor(&a, false);
  }
  free(a.opinions);
  free(a.columns);
  return ready;
}

/* A TDWR unfolds its own velocities, and states no Nyquist velocity or one that they exceed. */
static bool is_folded(const sq_plate *p) {
  size_t beyond = 0;
  for (int row = 0; row < p->row_count; row++) {
    const float *v = sq_plate_row(p, row), interval = sq_interval(p, row);
    if (!(interval >= 4))
      return false;
    for (int i = 0; i < p->gates; i++)
      beyond += fabsf(v[i]) > 0.55F * interval + 1;
  }
  return p->row_count > 0 && beyond <= sq_plate_size(p) / 1000;
}

typedef struct {
  const squall_volume *volume;
  const int *sweeps;
  sq_plate *plates;
  sq_patches *patches;
} unfolding;

static squall_status unfold_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const unfolding *u = context;
  sq_plate *plate = &u->plates[item];
  SQ_TRY(sq_plate_read(u->volume, u->sweeps[item], SQUALL_VELOCITY, plate, job));
  if (u->volume->info.unfolds_velocity || !is_folded(plate))
    return SQUALL_OK;
  return sq_unfold_regions(plate, &u->patches[item]) ? SQUALL_OK : SQ_NO_MEMORY(job);
}

squall_status sq_dealias(const squall_volume *volume, const int *sweeps, int count,
                         sq_plate *plates, squall_job *job) {
  unfolding u = {volume, sweeps, plates, calloc((size_t)count + 1, sizeof *u.patches)};
  if (!u.patches)
    return SQ_NO_MEMORY(job);
  squall_status status = sq_parallel(job, "Dealiasing", (size_t)count, unfold_task, &u);
  fit layers[LAYERS] = {{0}};
  for (int i = 0; i < count; i++) {
    if (status == SQUALL_OK && u.patches[i].count > 0 &&
        !anchor_sweep(&plates[i], i > 0 ? &plates[i - 1] : NULL, &u.patches[i], layers))
      status = SQ_NO_MEMORY(job);
    free(u.patches[i].labels);
  }
  free(u.patches);
  return status;
}
