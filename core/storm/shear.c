/* Azimuthal shear as the slope of a plane that is fitted by least squares to the velocities round
 * each gate, after a median filter. */
#include "storm/analysis.h"

#include <stdlib.h>

/* The window is three gates long, and at least three radials wide. */
#define HALF_WIDTH_M 1250.0
enum { MOST_RADIALS = 25 }; /* on each side */

/* Sums over the window, of 1 and of x (radians), y (gates) and v. */
enum { N, X, Y, XX, XY, YY, V, XV, YV, SUMS };

SQ_VECTORISED static void add_radial(const float *v, float x, int end, int gates,
                                     float *restrict sums) {
#pragma omp simd
  for (int i = 1; i < end; i++) {
    const float has[3] = {!isnan(v[i - 1]), !isnan(v[i]), !isnan(v[i + 1])};
    const float before = has[0] > 0 ? v[i - 1] : 0, after = has[2] > 0 ? v[i + 1] : 0;
    const float n = has[0] + has[1] + has[2], sum = before + after + (has[1] > 0 ? v[i] : 0);
    sums[N * gates + i] += n;
    sums[X * gates + i] += n * x;
    sums[Y * gates + i] += has[2] - has[0];
    sums[XX * gates + i] += n * x * x;
    sums[XY * gates + i] += (has[2] - has[0]) * x;
    sums[YY * gates + i] += has[2] + has[0];
    sums[V * gates + i] += sum;
    sums[XV * gates + i] += sum * x;
    sums[YV * gates + i] += after - before;
  }
}

/* A window must be two thirds full. */
SQ_VECTORISED static void solve(const sq_sweep_array *p, const float *own, const float *sums,
                                float *restrict out) {
  const int gates = p->gates;
  const float first_m = (float)p->layout.first_gate_m, step_m = (float)p->layout.gate_spacing_m;
  const float per_radial = p->spacing_deg * (float)SQ_RADIAN;
#pragma omp simd
  for (int i = 0; i < gates; i++) {
#define SUM(which) sums[gates * (which) + i]
    const float per_n = 1 / SQ_MAX(SUM(N), 1.0F), range_m = first_m + (float)i * step_m;
    const float xx = SUM(XX) - SUM(X) * SUM(X) * per_n, xy = SUM(XY) - SUM(X) * SUM(Y) * per_n;
    const float yy = SUM(YY) - SUM(Y) * SUM(Y) * per_n + 1e-3F;
    const float xv = SUM(XV) - SUM(X) * SUM(V) * per_n, yv = SUM(YV) - SUM(Y) * SUM(V) * per_n;
    const float reach = (float)HALF_WIDTH_M / (range_m * per_radial);
    const float radials = 2 * floorf(SQ_CLAMP(reach + 0.5F, 1.0F, (float)MOST_RADIALS)) + 1;
    const bool sound = (SUM(N) >= 2 * radials) & (xx > per_radial * per_radial) & (range_m > 2000) &
                       !isnan(own[i]);
    out[i] = sound ? (xv * yy - yv * xy) / ((xx * yy - xy * xy) * range_m) : NAN;
  }
}

float *sq_azimuthal_shear(const sq_sweep_array *p) {
  const size_t gates = (size_t)p->gates;
  float *smooth = sq_array_median(p), *sums = malloc((SUMS * gates + 1) * sizeof *sums);
  float *shear = smooth && sums ? malloc((sq_array_size(p) + 1) * sizeof *shear) : NULL;
  for (int row = 0; shear && row < p->row_count; row++) {
    const int stored = SQ_MIN(p->rows[row].radial->gates[p->field].stored, p->gates - 1);
    memset(sums, 0, SUMS * gates * sizeof *sums);
    for (int steps = -MOST_RADIALS; steps <= MOST_RADIALS; steps++) {
      const int other = sq_array_step(p, row, steps);
      if (other < 0)
        continue;
      const double farthest_m =
          abs(steps) > 1 ? HALF_WIDTH_M / ((abs(steps) - 0.5) * p->spacing_deg * SQ_RADIAN) : 1e9;
      const double end = (farthest_m - p->layout.first_gate_m) / p->layout.gate_spacing_m + 1;
      const float turn_deg = remainderf(p->rows[other].azimuth_deg - p->rows[row].azimuth_deg, 360);
      add_radial(smooth + (size_t)other * gates, turn_deg * (float)SQ_RADIAN,
                 (int)SQ_CLAMP(end, 0, stored), p->gates, sums);
    }
    solve(p, smooth + (size_t)row * gates, sums, shear + (size_t)row * gates);
  }
  free(smooth);
  free(sums);
  return shear;
}
