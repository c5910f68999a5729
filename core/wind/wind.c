/* Reads a retrieved wind between its nodes. */
#include "wind/wind.h"

#include "wind/air.h"

#include <stdlib.h>

void sq_wind_free(sq_wind *wind) {
  free(wind->m_s[0]);
  free(wind->states);
  *wind = (sq_wind){0};
}

static float slope(const sq_wind *wind, int component, int axis, const int at[3], size_t node) {
  const size_t stride = axis ? (size_t)wind->grid.size[0] : 1;
  const size_t back = at[axis] > 0, ahead = at[axis] + 1 < wind->grid.size[axis];
  return (wind->m_s[component][node + ahead * stride] -
          wind->m_s[component][node - back * stride]) /
         (float)(back + ahead);
}

sq_wind_sample sq_wind_at(const sq_wind *wind, const double km[3]) {
  const sq_wind_grid *g = &wind->grid;
  sq_wind_sample sample = {SQ_WIND_UNKNOWN, {0, 0, 0}, 0};
  int low[3];
  float part[3];
  size_t nearest = 0;
  for (int axis = 2; axis >= 0; axis--) {
    const double at = (km[axis] - g->first_km[axis]) / g->step_km[axis];
    if (!(at > -1e-6 && at < g->size[axis] - 1 + 1e-6))
      return sample;
    low[axis] = SQ_MIN((int)at, g->size[axis] - 2);
    part[axis] = (float)(at - low[axis]);
    nearest = nearest * (size_t)g->size[axis] + (size_t)(at + 0.5);
  }
  sample.state = (sq_wind_state)wind->states[nearest];
  for (int corner = 0; sample.state != SQ_WIND_UNKNOWN && corner < 8; corner++) {
    const int at[3] = {low[0] + (corner & 1), low[1] + (corner >> 1 & 1), low[2] + (corner >> 2)};
    const size_t node =
        ((size_t)at[2] * (size_t)g->size[1] + (size_t)at[1]) * (size_t)g->size[0] + (size_t)at[0];
    float weight = 1;
    for (int axis = 0; axis < 3; axis++)
      weight *= corner >> axis & 1 ? part[axis] : 1 - part[axis];
    for (int k = 0; k < 3; k++)
      sample.m_s[k] += weight * wind->m_s[k][node];
    sample.vorticity_per_s += weight * (slope(wind, 1, 0, at, node) - slope(wind, 0, 1, at, node));
  }
  if (sample.state != SQ_WIND_UNKNOWN)
    sample.vorticity_per_s /= (float)sq_true_step_m(g);
  return sample;
}
