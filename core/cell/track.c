/* The middle of a cell jumps as its parts grow and die. So a track's place and motion come from a
 * straight line that is fitted to the cells near each time. */
#include "cell/track.h"

#include "base/base.h"
#include "geo/geodesy.h"

#include <stdlib.h>

/* The cells count by a Gaussian in time with this deviation, which is over one scan. */
#define SMOOTHING_S 420.0
/* A shorter track moves too little to be measured against those jumps. */
#define SHORTEST_S 90.0
#define LONGEST_RUN_ON_S 1800.0

#define KM_PER_DEGREE (SQUALL_GLOBE_RADIUS_KM * SQ_RADIAN)

void sq_tracks_free(sq_tracks *tracks) {
  for (size_t i = 0; i < tracks->count; i++)
    free(tracks->tracks[i].cells);
  free(tracks->tracks);
  free(tracks->all.cells);
  *tracks = (sq_tracks){0};
}

const sq_cell *sq_cells_at(const sq_tracks *tracks, int64_t time_ms, size_t *count) {
  const sq_cells *all = &tracks->all;
  size_t first = 0;
  for (size_t end = all->count; first < end;) {
    const size_t middle = (first + end) / 2;
    if (all->cells[middle].time_ms < time_ms)
      first = middle + 1;
    else
      end = middle;
  }
  for (*count = 0; first + *count < all->count && all->cells[first + *count].time_ms == time_ms;)
    ++*count;
  return *count > 0 ? all->cells + first : NULL;
}

void sq_offset_from_cell(const sq_cell *cell, double latitude_deg, double longitude_deg,
                         double km[2]) {
  km[0] = remainder(longitude_deg - cell->longitude_deg, 360) * KM_PER_DEGREE *
          cos(cell->latitude_deg * SQ_RADIAN);
  km[1] = (latitude_deg - cell->latitude_deg) * KM_PER_DEGREE;
}

void sq_place_from_cell(const sq_cell *cell, const double km[2], double *latitude_deg,
                        double *longitude_deg) {
  *longitude_deg = remainder(
      cell->longitude_deg + km[0] / (KM_PER_DEGREE * cos(cell->latitude_deg * SQ_RADIAN)), 360);
  *latitude_deg = cell->latitude_deg + km[1] / KM_PER_DEGREE;
}

double sq_comes_from_deg(const sq_cell *cell) {
  return 180 + atan2(cell->m_s[0], cell->m_s[1]) / SQ_RADIAN;
}

static double seconds_between(int64_t from_ms, int64_t to_ms) {
  return (double)(to_ms - from_ms) / 1000;
}

sq_track_point sq_track_at(const sq_tracks *tracks, int track, int64_t time_ms) {
  const size_t count = tracks->tracks[track - 1].count;
  const sq_cell *first = sq_cell_of(tracks, track, 0), *last = sq_cell_of(tracks, track, count - 1),
                *origin = first;
  const int64_t within_ms = SQ_CLAMP(time_ms, first->time_ms, last->time_ms);
  for (size_t i = 1; i < count && sq_cell_of(tracks, track, i)->time_ms <= within_ms; i++)
    origin = sq_cell_of(tracks, track, i);
  double total = 0, t = 0, tt = 0, x[2] = {0}, tx[2] = {0};
  for (size_t i = 0; i < count; i++) {
    const sq_cell *cell = sq_cell_of(tracks, track, i);
    const double s = seconds_between(within_ms, cell->time_ms);
    /* No weight is quite 0, so the line reaches across a long crossing. */
    const double weight = (exp(-0.5 * pow(s / SMOOTHING_S, 2)) + 1e-9) * (cell->shared ? 1e-3 : 1);
    double km[2];
    sq_offset_from_cell(origin, cell->latitude_deg, cell->longitude_deg, km);
    total += weight;
    t += weight * s;
    tt += weight * s * s;
    for (int axis = 0; axis < 2; axis++) {
      x[axis] += weight * km[axis];
      tx[axis] += weight * s * km[axis];
    }
  }
  const bool measured = seconds_between(first->time_ms, last->time_ms) >= SHORTEST_S;
  const double run_on_s =
      SQ_CLAMP(seconds_between(within_ms, time_ms), -LONGEST_RUN_ON_S, LONGEST_RUN_ON_S);
  sq_track_point point = {0};
  double km[2];
  for (int axis = 0; axis < 2; axis++) {
    point.m_s[axis] =
        measured ? 1000 * (total * tx[axis] - t * x[axis]) / (total * tt - t * t) : NAN;
    const double m_s = measured ? point.m_s[axis] : origin->m_s[axis];
    km[axis] = x[axis] / total + (isnan(m_s) ? 0 : m_s / 1000 * (run_on_s - t / total));
  }
  sq_place_from_cell(origin, km, &point.latitude_deg, &point.longitude_deg);
  return point;
}

void sq_move_with(const sq_track_point *from, const sq_track_point *to, double place[2]) {
  const double narrowing = cos(from->latitude_deg * SQ_RADIAN) / cos(to->latitude_deg * SQ_RADIAN);
  place[0] += to->latitude_deg - from->latitude_deg;
  place[1] = remainder(
      to->longitude_deg + narrowing * remainder(place[1] - from->longitude_deg, 360), 360);
}

bool sq_mean_motion(const sq_tracks *tracks, int track, double m_s[2]) {
  const size_t count = tracks->tracks[track - 1].count;
  m_s[0] = m_s[1] = 0;
  for (size_t i = 0; i < count; i++)
    for (int axis = 0; axis < 2; axis++)
      m_s[axis] += sq_cell_of(tracks, track, i)->m_s[axis] / (double)count;
  return !isnan(m_s[0]);
}
