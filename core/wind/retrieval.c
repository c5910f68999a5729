/* Sums up what each radar measures at each node, has the solver fit it, and judges each node by the
 * angles of its beams. */
#include "wind/retrieval.h"

#include "wind/air.h"
#include "wind/cones.h"
#include "wind/solver.h"

#include <stdlib.h>

double sq_wind_reach_km(const sq_tilt_set *velocity) {
  double km = 0;
  for (const sq_tilt *t = velocity->tilts; t < velocity->tilts + velocity->tilt_count; t++)
    km =
        fmax(km, (t->layout.first_gate_m + t->layout.gate_count * t->layout.gate_spacing_m) / 1000);
  return fmin(km, SQ_WIND_REACH_KM);
}

typedef struct {
  const sq_wind_grid *grid;
  sq_wind_problem problem;
  size_t nodes;
  float freezing_km;
  sq_cones velocity, reflectivity;
  float *squares; /* Each node has the sum of its squared measurements. */
} gathering;

static squall_status row_task(void *context, size_t y, int thread, squall_job *job) {
  (void)thread, (void)job;
  const gathering *g = context;
  const sq_wind_grid *grid = g->grid;
  sq_look looks[SQ_MOST_WIND_LEVELS], dbz[SQ_MOST_WIND_LEVELS];
  for (int x = 0; x < grid->size[0]; x++) {
    if (!sq_cones_column(&g->velocity, x, (int)y, looks))
      continue;
    const bool falls = g->reflectivity.means && sq_cones_column(&g->reflectivity, x, (int)y, dbz);
    for (int z = 0; z < grid->size[2]; z++) {
      if (isnan(looks[z].value))
        continue;
      const float *n = looks[z].towards, km = (float)(grid->first_km[2] + z * grid->step_km[2]);
      const float v = looks[z].value + (falls && !isnan(dbz[z].value)
                                            ? n[2] * sq_fall_speed(dbz[z].value, km, g->freezing_km)
                                            : 0);
      const float terms[SQ_SUMS] = {n[0] * n[0], n[1] * n[1], n[2] * n[2], n[0] * n[1], n[0] * n[2],
                                    n[1] * n[2], v * n[0],    v * n[1],    v * n[2]};
      const size_t node =
          ((size_t)z * (size_t)grid->size[1] + y) * (size_t)grid->size[0] + (size_t)x;
      for (size_t k = 0; k < SQ_SUMS; k++)
        g->problem.sums[k * g->nodes + node] += terms[k];
      g->squares[node] += v * v;
    }
  }
  return SQUALL_OK;
}

static squall_status add_radar(gathering *g, const sq_doppler_radar *radar, squall_job *job) {
  g->reflectivity.means = NULL;
  squall_status status = sq_cones_make(radar->velocity, g->grid, &g->velocity, job);
  if (status == SQUALL_OK && radar->reflectivity)
    status = sq_cones_make(radar->reflectivity, g->grid, &g->reflectivity, job);
  if (status == SQUALL_OK)
    status = sq_parallel(job, NULL, (size_t)g->grid->size[1], row_task, g);
  free(g->velocity.means);
  free(g->reflectivity.means);
  return status;
}

/* For two beams, the determinant of the horizontal sums over the square of half their trace is the
 * square of the sine of the angle at which they cross. It is less if one beam is much steeper. */
static sq_wind_state state_of(const float *a, size_t n) {
  const float level = a[SQ_EE * n] + a[SQ_NN * n], beams = level + a[SQ_UU * n];
  if (beams == 0)
    return SQ_WIND_UNKNOWN;
  const float least = (float)sin(SQ_LEAST_CROSSING_DEG * SQ_RADIAN) * level / 2;
  return a[SQ_EE * n] * a[SQ_NN * n] - a[SQ_EN * n] * a[SQ_EN * n] >= least * least && beams > 1.5F
             ? SQ_WIND_CONSTRAINED
             : SQ_WIND_WEAK;
}

/* Each level's background is the one wind that best fits it. The levels beside it have a little
 * say, which decides where it has few measurements. */
static void find_background(sq_wind_problem *p, size_t nodes) {
  const size_t levels = (size_t)p->size[2], plane = nodes / levels;
  double sums[SQ_MOST_WIND_LEVELS][SQ_SUMS] = {{0}};
  for (size_t k = 0; k < SQ_SUMS; k++)
    for (size_t z = 0; z < levels; z++)
      for (size_t i = 0; i < plane; i++)
        sums[z][k] += p->sums[k * nodes + z * plane + i];
  for (size_t z = 0; z < levels; z++) {
    double s[SQ_SUMS] = {0};
    for (size_t other = 0; other < levels; other++)
      for (size_t k = 0; k < SQ_SUMS; k++)
        s[k] += sums[other][k] / (1 + 10 * pow((double)other - (double)z, 4));
    const double slack = 1e-3 * (s[SQ_EE] + s[SQ_NN]) + 1e-30, ee = s[SQ_EE] + slack,
                 nn = s[SQ_NN] + slack, both = ee * nn - s[SQ_EN] * s[SQ_EN];
    p->background[z][0] = (float)((s[SQ_VE] * nn - s[SQ_VN] * s[SQ_EN]) / both);
    p->background[z][1] = (float)((s[SQ_VN] * ee - s[SQ_VE] * s[SQ_EN]) / both);
  }
}

static double misfit_of(const gathering *g, const sq_wind *wind) {
  double squares = 0, beams = 0;
  const size_t n = g->nodes;
  for (size_t i = 0; i < n; i++) {
    if (wind->states[i] != SQ_WIND_CONSTRAINED)
      continue;
    const float *a = g->problem.sums + i;
    const double u = wind->m_s[0][i], v = wind->m_s[1][i], w = wind->m_s[2][i];
    squares += g->squares[i] + u * (u * a[SQ_EE * n] - 2 * a[SQ_VE * n]) +
               v * (v * a[SQ_NN * n] - 2 * a[SQ_VN * n]) +
               w * (w * a[SQ_UU * n] - 2 * a[SQ_VU * n]) +
               2 * (u * v * a[SQ_EN * n] + u * w * a[SQ_EU * n] + v * w * a[SQ_NU * n]);
    beams += a[SQ_EE * n] + a[SQ_NN * n] + a[SQ_UU * n];
  }
  return beams > 0 ? sqrt(fmax(squares, 0) / beams) : NAN;
}

squall_status sq_retrieve_wind(const sq_doppler_radar *radars, size_t count, double freezing_km,
                               sq_wind *wind, squall_job *job) {
  const sq_wind_grid *grid = &wind->grid;
  const size_t n = sq_wind_node_count(grid);
  gathering g = {grid,
                 {{grid->size[0], grid->size[1], grid->size[2]},
                  {sq_true_step_m(grid), 1000 * grid->step_km[2]},
                  .sums = calloc((SQ_SUMS + 1) * n, sizeof(float))},
                 n,
                 .freezing_km = (float)freezing_km};
  wind->m_s[0] = malloc(3 * n * sizeof(float));
  wind->states = malloc(n);
  squall_status status =
      g.problem.sums && wind->m_s[0] && wind->states ? SQUALL_OK : SQ_NO_MEMORY(job);
  for (size_t i = 0; status == SQUALL_OK && i < count; i++) {
    g.squares = g.problem.sums + SQ_SUMS * n;
    wind->simulated |= radars[i].velocity->simulated;
    status = add_radar(&g, &radars[i], job);
  }
  if (status == SQUALL_OK) {
    wind->m_s[1] = wind->m_s[0] + n;
    wind->m_s[2] = wind->m_s[1] + n;
    for (size_t i = 0; i < n; i++)
      wind->states[i] = (uint8_t)state_of(g.problem.sums + i, n);
    find_background(&g.problem, n);
    status = sq_solve_wind(&g.problem, wind->m_s[0], job);
  }
  if (status == SQUALL_OK)
    wind->misfit_m_s = misfit_of(&g, wind);
  free(g.problem.sums);
  return status;
}
