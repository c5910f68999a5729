/* Tells weather from the rest, from the top tilt down. A gate is weather if the gates round it look
 * so, or if it lies under weather that is strong enough to account for it: that keeps hail, the
 * melting layer and tornado debris, which look like clutter by themselves. */
#include "storm/analysis.h"

#include <stdlib.h>

/* Birds and insects stay under the first height, and few rise to the second. */
#define ABOVE_FLIGHT_M 4500
#define ALOFT_M 2500
/* The limits of weather: its depolarisation ratio (-12 dB), the mean step of its differential phase
 * from gate to gate, and the mean square of that of its reflectivity. */
#define MOST_DEPOLARISATION 0.063F
#define MOST_PHASE_STEP_DEG 14
#define MOST_TEXTURE_DB2 45

enum { SECTORS = 360, ANNULI = 461 };
/* The strongest weather aloft over each degree and kilometre of the ground, in dBZ. */
typedef float cover[SECTORS][ANNULI];

enum { REF, ZDR, PHI, RHO, MOMENTS };

typedef struct {
  sq_sweep_array arrays[MOMENTS];
  uint8_t *weather; /* for each gate of reflectivity */
} classified_sweep;

/* The mean of the values in a window round each gate, in place. NaN if it is less than `least`
 * full. */
SQ_VECTORISED static bool smooth(const sq_sweep_array *p, float *values, double half_m,
                                 float least) {
  const size_t gates = (size_t)p->gates, size = sq_array_size(p);
  const int half = (int)SQ_CLAMP(half_m / p->layout.gate_spacing_m, 1, 16);
  const int radials = p->spacing_deg < 0.75F ? 2 : 1;
  float *sums = calloc(2 * (size + gates) + 1, sizeof *sums), *counts = sums + size;
  if (!sums)
    return false;
  for (size_t at = 0; at < size; at += gates)
    for (int shift = -half; shift <= half; shift++)
      for (size_t i = at + (size_t)SQ_MAX(-shift, 0); i + (size_t)SQ_MAX(shift, 0) < at + gates;
           i++) {
        const float value = values[i + (size_t)shift];
        sums[i] += isnan(value) ? 0 : value;
        counts[i] += isnan(value) ? 0 : 1.0F;
      }
  float *sum = counts + size, *count = sum + gates;
  const float enough = least * (float)((2 * half + 1) * (2 * radials + 1));
  for (int row = 0; row < p->row_count; row++, values += gates) {
    memset(sum, 0, 2 * gates * sizeof *sum);
    for (int steps = -radials; steps <= radials; steps++) {
      const int other = sq_array_step(p, row, steps);
      const size_t at = (size_t)(other < 0 ? row : other) * gates;
      for (size_t i = 0; i < gates; i++) {
        sum[i] += sums[at + i];
        count[i] += counts[at + i];
      }
    }
    for (size_t i = 0; i < gates; i++)
      values[i] = count[i] > enough ? sum[i] / count[i] : NAN;
  }
  free(sums);
  return true;
}

/* Another moment at the gates of reflectivity. */
static void line_up(const sq_sweep_array *ref, const sq_sweep_array *other, float *out) {
  for (int row = 0; row < ref->row_count; row++, out += ref->gates) {
    const int own = sq_array_row_at(other, ref->rows[row].azimuth_deg);
    const bool alike = other->layout.first_gate_m == ref->layout.first_gate_m &&
                       other->layout.gate_spacing_m == ref->layout.gate_spacing_m;
    for (int i = 0; i < ref->gates; i++) {
      const int gate = own < 0 ? -1 : alike ? i : sq_array_gate_at(other, sq_array_range_m(ref, i));
      out[i] = gate >= 0 && gate < other->gates ? sq_array_row(other, own)[gate] : NAN;
    }
  }
}

/* Each of these sets `looks` to 1 for weather, 0 for the rest, and NaN without an echo. */
static bool judge_by_polarisation(const sq_sweep_array *arrays, float *looks, float *other) {
  const sq_sweep_array *ref = &arrays[REF];
  const size_t size = sq_array_size(ref);
  line_up(ref, &arrays[RHO], looks);
  line_up(ref, &arrays[ZDR], other);
  for (size_t i = 0; i < size; i++) {
    if (isnan(looks[i]))
      continue;
    const float root = isnan(other[i]) ? 1 : expf(other[i] * 0.115129F);
    const float like = 2 * root * SQ_MIN(looks[i], 1.0F) / (root * root + 1);
    looks[i] = (1 - like) / (1 + like) < MOST_DEPOLARISATION;
  }
  line_up(ref, &arrays[PHI], other);
  for (size_t i = 0; i < size; i++) {
    const float step = fabsf(other[i] - other[SQ_MIN(i + 1, size - 1)]);
    other[i] = SQ_MIN(step, 360 - step);
  }
  if (!smooth(ref, other, 1000, 0))
    return false;
  for (size_t i = 0; i < size; i++)
    looks[i] = other[i] > MOST_PHASE_STEP_DEG ? 0 * looks[i] : looks[i];
  return true;
}

static bool judge_by_texture(const sq_sweep_array *ref, float *looks) {
  const size_t size = sq_array_size(ref);
  for (size_t i = 0; i < size; i++) {
    const float step = ref->values[i] - ref->values[SQ_MIN(i + 1, size - 1)];
    looks[i] = step * step;
  }
  if (!smooth(ref, looks, 3000, 0))
    return false;
  for (size_t i = 0; i < size; i++)
    looks[i] = isnan(ref->values[i]) ? NAN : (float)(looks[i] < MOST_TEXTURE_DB2);
  return true;
}

/* The sun, or another transmitter, fills most of a radial that has nothing on either side. */
static void blank_spikes(const sq_sweep_array *ref) {
  const int first = sq_array_gate_at(ref, 50000), aside = (int)ceilf(2 / ref->spacing_deg);
  for (int row = 0; first >= 0 && row < ref->row_count; row++) {
    const int left = sq_array_step(ref, row, -aside), right = sq_array_step(ref, row, aside);
    if (left < 0 || right < 0)
      continue;
    float *own = sq_array_row(ref, row);
    const float *a = sq_array_row(ref, left), *b = sq_array_row(ref, right);
    int alone = 0;
    for (int i = first; i < ref->gates; i++)
      alone += (own[i] < 30) & isnan(a[i]) & isnan(b[i]);
    const double enough_m =
        SQ_CLAMP(0.6 * (ref->layout.gate_count - first) * ref->layout.gate_spacing_m, 20000, 60000);
    for (int i = 0; alone * ref->layout.gate_spacing_m > enough_m && i < ref->gates; i++)
      own[i] = own[i] < 30 && isnan(a[i]) && isnan(b[i]) ? NAN : own[i];
  }
}

typedef struct {
  squall_volume *volume;
  int *sweeps; /* upward */
  int *judges; /* for each sweep, the one whose classes it takes; or -1 */
  classified_sweep *classified;
} cleaning;

enum { NOT_WEATHER, WEATHER, SMOOTH /* weather, if it is not all near the ground */ };

static squall_status judge_task(void *context, size_t sweep, int thread, squall_job *job) {
  (void)thread;
  static const squall_field fields[MOMENTS] = {
      SQUALL_REFLECTIVITY, SQUALL_DIFFERENTIAL_REFLECTIVITY, SQUALL_DIFFERENTIAL_PHASE,
      SQUALL_CORRELATION_COEFFICIENT};
  const cleaning *c = context;
  classified_sweep *v = &c->classified[sweep];
  if (c->judges[sweep] != (int)sweep)
    return SQUALL_OK;
  for (int k = 0; k < MOMENTS; k++)
    SQ_TRY(sq_array_read(c->volume, (int)sweep, fields[k], &v->arrays[k], job));
  const sq_sweep_array *ref = &v->arrays[REF], *rho = &v->arrays[RHO];
  const size_t size = sq_array_size(ref);
  blank_spikes(ref);
  float *looks = calloc(2 * size + 1, sizeof *looks);
  v->weather = calloc(size + 1, 1);
  const bool polarised = rho->row_count > 0;
  bool done = looks && v->weather &&
              (polarised ? judge_by_polarisation(v->arrays, looks, looks + size)
                         : judge_by_texture(ref, looks));
  /* Reflectivity reaches farther than the other moments. */
  const int beyond =
      polarised ? sq_array_gate_at(ref, sq_array_range_m(rho, rho->layout.gate_count)) : -1;
  for (int row = 0; done && beyond >= 0 && row < ref->row_count; row++)
    for (size_t i = (size_t)row * (size_t)ref->gates + (size_t)beyond;
         i < (size_t)(row + 1) * (size_t)ref->gates; i++)
      looks[i] = isnan(ref->values[i]) ? NAN : 1;
  done = done && smooth(ref, looks, 1500, 0.3F);
  for (size_t i = 0; done && i < size; i++)
    v->weather[i] =
        looks[i] > 0.6F && !isnan(ref->values[i]) ? polarised ? WEATHER : SMOOTH : NOT_WEATHER;
  free(looks);
  for (int k = ZDR; k < MOMENTS; k++)
    sq_array_free(&v->arrays[k]);
  return done ? SQUALL_OK : SQ_NO_MEMORY(job);
}

static bool is_weather(int looks, float dbz, float height_m, float above_dbz) {
  /* The echo of migrating birds falls off quickly with height. */
  const float birds_dbz = height_m < ALOFT_M ? 30 : 25 - 10 * (height_m - ALOFT_M) / 1000;
  if (looks == WEATHER || (looks == SMOOTH && (dbz >= birds_dbz || above_dbz >= 5)))
    return true;
  return dbz >= 15 && (height_m > ABOVE_FLIGHT_M || above_dbz >= SQ_MAX(10, dbz - 30));
}

/* Settles a sweep's classes under `above`, and adds its own weather to `found`. */
static bool look_up(const classified_sweep *v, cover above, cover found) {
  const sq_sweep_array *ref = &v->arrays[REF];
  sq_beam_point *beam = calloc((size_t)ref->gates + 1, sizeof *beam);
  for (int i = 0; beam && i < ref->gates; i++)
    beam[i] = sq_beam_at_range(ref->sweep->info.elevation_deg, sq_array_range_m(ref, i));
  for (int row = 0; beam && row < ref->row_count; row++) {
    const int sector = (int)ref->rows[row].azimuth_deg % SECTORS;
    uint8_t *weather = v->weather + (size_t)row * (size_t)ref->gates;
    const float *dbz = sq_array_row(ref, row);
    for (int i = 0; i < ref->gates; i++) {
      if (isnan(dbz[i]))
        continue;
      const int annulus = (int)SQ_CLAMP(beam[i].ground_m / 1000, 0, ANNULI - 1);
      weather[i] = is_weather(weather[i], dbz[i], (float)beam[i].height_m, above[sector][annulus]);
      if (weather[i] && beam[i].height_m > ALOFT_M)
        found[sector][annulus] = SQ_MAX(found[sector][annulus], dbz[i]);
    }
  }
  free(beam);
  return beam != NULL;
}

/* Storms lean, so what is aloft covers two kilometres and a degree more on each side. */
static void spread(cover found, cover above) {
  for (int sector = 0; sector < SECTORS; sector++)
    for (int turn = -1; turn <= 1; turn++)
      for (int shift = -2; shift <= 2; shift++) {
        const float *from = found[(sector + turn + SECTORS) % SECTORS] + shift;
        for (int annulus = 2; annulus < ANNULI - 2; annulus++)
          above[sector][annulus] = SQ_MAX(above[sector][annulus], from[annulus]);
      }
}

static bool look_down(const cleaning *c) {
  cover *covers = calloc(2, sizeof(cover));
  bool done = covers != NULL;
  double elevation_deg = INFINITY;
  for (int i = sq_sweeps_upward(c->volume, SQUALL_REFLECTIVITY, c->sweeps); done && i-- > 0;) {
    const int sweep = c->sweeps[i];
    if (c->judges[sweep] != sweep)
      continue;
    if (sq_tilt_deg(c->volume, sweep) < elevation_deg)
      spread(covers[1], covers[0]);
    elevation_deg = sq_tilt_deg(c->volume, sweep);
    done = look_up(&c->classified[sweep], covers[0], covers[1]);
  }
  free(covers);
  return done;
}

static squall_status erase_task(void *context, size_t sweep, int thread, squall_job *job) {
  (void)thread, (void)job;
  const cleaning *c = context;
  if (c->judges[sweep] < 0)
    return SQUALL_OK;
  const classified_sweep *v = &c->classified[c->judges[sweep]];
  const sq_sweep_array *ref = &v->arrays[REF];
  const sq_sweep *own = &c->volume->sweeps[sweep];
  for (const sq_radial *r = own->radials; r < own->radials + own->info.radial_count; r++) {
    const int row = sq_array_row_at(ref, r->azimuth_deg);
    for (const sq_gates *g = r->gates; row >= 0 && g < r->gates + SQUALL_CLUTTER_POWER_REMOVED;
         g++) {
      const uint8_t *weather = v->weather + (size_t)row * (size_t)ref->gates;
      for (int i = 0; i < g->stored; i++) {
        if (!sq_gate_is_echo(g->coding, (int)sq_gate_code(g, (unsigned)i)))
          continue;
        const int gate = sq_array_gate_at(ref, g->first_gate_m + (double)i * g->spacing_m);
        if (gate < 0 || !weather[gate])
          sq_set_gate_code(g, (unsigned)i, g->coding.clear);
      }
    }
  }
  return SQUALL_OK;
}

squall_status sq_remove_clutter(squall_volume *volume, squall_job *job) {
  const size_t count = (size_t)volume->info.sweep_count;
  cleaning c = {volume, calloc(count, sizeof(int)), calloc(count, sizeof(int)),
                calloc(count, sizeof(classified_sweep))};
  squall_status status = c.sweeps && c.judges && c.classified ? SQUALL_OK : SQ_NO_MEMORY(job);
  for (int i = 0; status == SQUALL_OK && i < (int)count; i++)
    c.judges[i] = sq_sweep_beside(volume, i, SQUALL_REFLECTIVITY);
  for (size_t i = 0; status == SQUALL_OK && i < count; i++)
    if (c.judges[i] >= 0)
      c.judges[c.judges[i]] = c.judges[i];
  if (status == SQUALL_OK)
    status = sq_parallel(job, "Removing clutter", count, judge_task, &c);
  if (status == SQUALL_OK)
    status = look_down(&c) ? sq_parallel(job, NULL, count, erase_task, &c) : SQ_NO_MEMORY(job);
  for (size_t i = 0; c.classified && i < count; i++) {
    for (int k = 0; k < MOMENTS; k++)
      sq_array_free(&c.classified[i].arrays[k]);
    free(c.classified[i].weather);
  }
  free(c.sweeps);
  free(c.judges);
  free(c.classified);
  return status;
}
