/* Starts from the peaks of azimuthal shear, and measures the velocities round each. */
#include "storm/couplets.h"

#include "storm/sweep_array.h"

#include <stdlib.h>

#define LEAST_SHEAR 0.004F
#define LEAST_ROTATION_M_S 9
#define NEAREST_M 5000
#define HIGHEST_M 12000
/* The disc in which the peaks of velocity are sought, and in which no second couplet may lie. */
#define RADIUS_M 3500

typedef struct {
  sq_sweep_array velocity, shear, reflectivity;
  float *smooth; /* of the velocity */
} sweep_data;

typedef struct {
  float shear;
  int row, gate;
} peak;

/* A gate of the disc: across the beam, clockwise, and along it. */
typedef struct {
  float value;
  double across_m, along_m;
} extreme;

typedef struct {
  extreme in, out;
  double gates, with_velocity, noisy, with_echo, strongest_dbz;
  double shear_at_ends, end_gates; /* on the beam through the middle, near the rim */
} disc;

static void add_gate(const sweep_data *s, int row, int gate, double across_m, double along_m,
                     disc *d) {
  const sq_sweep_array *p = &s->velocity, *ref = &s->reflectivity;
  const size_t at = (size_t)row * (size_t)p->gates + (size_t)gate;
  const float v = s->smooth[at];
  d->gates++;
  d->with_velocity += !isnan(v);
  d->noisy += fabsf(p->values[at] - v) > 8;
  if (across_m <= 0 && v < d->in.value && fabs(along_m) < 1000 - across_m)
    d->in = (extreme){v, across_m, along_m};
  if (across_m >= 0 && v > d->out.value && fabs(along_m) < 1000 + across_m)
    d->out = (extreme){v, across_m, along_m};
  if (across_m == 0 && fabs(along_m) > 0.7 * RADIUS_M && !isnan(s->shear.values[at])) {
    d->shear_at_ends += s->shear.values[at];
    d->end_gates++;
  }
  const int ref_row = sq_array_row_at(ref, p->rows[row].azimuth_deg);
  const int ref_gate = sq_array_gate_at(ref, sq_array_range_m(p, gate));
  const float dbz = ref_row < 0 || ref_gate < 0 ? NAN : sq_array_row(ref, ref_row)[ref_gate];
  d->with_echo += dbz >= 10;
  d->strongest_dbz = fmax(d->strongest_dbz, dbz);
}

static disc search(const sweep_data *s, peak at) {
  const sq_sweep_array *p = &s->velocity;
  const double range_m = sq_array_range_m(p, at.gate);
  const double radius_m = fmax(RADIUS_M, 1.6 * range_m * SQ_RADIAN);
  const int radials = (int)(radius_m / (range_m * p->spacing_deg * SQ_RADIAN)) + 1;
  const int gates = (int)(radius_m / p->layout.gate_spacing_m);
  disc d = {.in.value = INFINITY, .out.value = -INFINITY};
  for (int steps = -radials; steps <= radials; steps++) {
    const int row = sq_array_step(p, at.row, steps);
    if (row < 0)
      continue;
    const double across_m =
        range_m * SQ_RADIAN *
        remainder((double)p->rows[row].azimuth_deg - p->rows[at.row].azimuth_deg, 360);
    for (int gate = SQ_MAX(at.gate - gates, 0); gate <= SQ_MIN(at.gate + gates, p->gates - 1);
         gate++) {
      const double along_m = (gate - at.gate) * p->layout.gate_spacing_m;
      if (across_m * across_m + along_m * along_m <= radius_m * radius_m)
        add_gate(s, row, gate, across_m, along_m, &d);
    }
  }
  return d;
}

/* A line of shear keeps its strength along the beam, and a vortex does not. */
static bool is_vortex(const disc *d, float shear) {
  return d->out.value - d->in.value >= 2 * LEAST_ROTATION_M_S && d->out.across_m > d->in.across_m &&
         d->with_velocity >= 0.7 * d->gates && d->noisy <= 0.15 * d->gates &&
         d->with_echo >= 0.5 * d->gates && d->strongest_dbz >= 30 &&
         d->shear_at_ends <= 0.5 * shear * d->end_gates;
}

static int by_shear(const void *left, const void *right) {
  const peak *a = left, *b = right;
  return a->shear != b->shear ? SQ_ORDER(b->shear, a->shear)
         : a->row != b->row   ? a->row - b->row
                              : a->gate - b->gate;
}

static bool is_peak(const sq_sweep_array *shear, int row, int gate) {
  const float own = sq_array_row(shear, row)[gate];
  bool highest = own >= LEAST_SHEAR;
  for (int steps = -1; highest && steps <= 1; steps++) {
    const int other = sq_array_step(shear, row, steps);
    for (int i = gate - 1; other >= 0 && i <= gate + 1; i++)
      highest &= !(sq_array_row(shear, other)[i] > own);
  }
  return highest;
}

static void consider(const sweep_data *s, const squall_site *site, peak at, sq_couplets *found) {
  const sq_sweep_array *p = &s->velocity;
  const sq_array_radial *row = &p->rows[at.row];
  const sq_beam_point beam =
      sq_beam_at_range(p->sweep->info.elevation_deg, sq_array_range_m(p, at.gate));
  const double east_m = beam.ground_m * sin(row->azimuth_deg * SQ_RADIAN);
  const double north_m = beam.ground_m * cos(row->azimuth_deg * SQ_RADIAN);
  if (beam.ground_m < NEAREST_M || beam.ground_m > SQ_FARTHEST_COUPLET_M ||
      beam.height_m > HIGHEST_M)
    return;
  for (const sq_couplet *c = found->couplets; c < found->couplets + found->count; c++)
    if (hypot(c->east_m - east_m, c->north_m - north_m) < 1.5 * RADIUS_M)
      return;
  const disc d = search(s, at);
  if (!is_vortex(&d, at.shear))
    return;
  const sq_place place = sq_travel((sq_place){site->latitude_deg, site->longitude_deg},
                                   row->azimuth_deg, beam.ground_m);
  found->couplets[found->count++] =
      (sq_couplet){{place.latitude_deg, place.longitude_deg, site->height_m + beam.height_m,
                    hypot(d.out.across_m - d.in.across_m, d.out.along_m - d.in.along_m),
                    (d.out.value - d.in.value) / 2, at.shear},
                   east_m,
                   north_m,
                   row->radial->time_ms,
                   false};
}

static bool search_sweep(const sweep_data *s, const squall_site *site, sq_couplets *found) {
  peak *peaks = NULL;
  size_t count = 0, capacity = 0;
  bool done = true;
  for (int row = 0; done && row < s->shear.row_count; row++)
    for (int gate = 1; done && gate + 1 < s->shear.gates; gate++)
      if (is_peak(&s->shear, row, gate)) {
        done = SQ_RESERVE(peaks, capacity, count + 1);
        if (done)
          peaks[count++] = (peak){sq_array_row(&s->shear, row)[gate], row, gate};
      }
  if (count > 0)
    qsort(peaks, count, sizeof *peaks, by_shear);
  for (size_t i = 0; i < SQ_MIN(count, (size_t)20000) && found->count < SQ_MOST_COUPLETS; i++)
    consider(s, site, peaks[i], found);
  free(peaks);
  return done;
}

squall_status sq_find_couplets(const squall_volume *volume, int sweep, sq_couplets *found,
                               squall_job *job) {
  const int beside = sq_sweep_beside(volume, sweep, SQUALL_REFLECTIVITY);
  found->count = 0;
  if (beside < 0)
    return SQUALL_OK;
  sweep_data s = {0};
  squall_status status = sq_array_read(volume, sweep, SQUALL_DEALIASED_VELOCITY, &s.velocity, job);
  if (status == SQUALL_OK)
    status = sq_array_read(volume, sweep, SQUALL_AZIMUTHAL_SHEAR, &s.shear, job);
  if (status == SQUALL_OK)
    status = sq_array_read(volume, beside, SQUALL_REFLECTIVITY, &s.reflectivity, job);
  if (status == SQUALL_OK) {
    s.smooth = sq_array_median(&s.velocity);
    status =
        s.smooth && search_sweep(&s, &volume->info.site, found) ? SQUALL_OK : SQ_NO_MEMORY(job);
  }
  free(s.smooth);
  sq_array_free(&s.velocity);
  sq_array_free(&s.shear);
  sq_array_free(&s.reflectivity);
  return status;
}
