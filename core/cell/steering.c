/* Each move from an earlier cell to a later one is a guess. The guess that explains most of the
 * cells round a place wins there. */
#include "cell/steering.h"

#include "base/base.h"
#include "motion/match.h"

#include <stdlib.h>

/* A cell's say falls to a half at this distance, and ends at three times that. */
#define REGION_KM 40.0
/* Moves that end this far apart agree by half. */
#define AGREEMENT_KM 3.0

typedef struct {
  const sq_cell *from;
  double km[2], likeness;
  double say; /* This is for the place that is being judged. */
} move;

double sq_unlikeness(const sq_cell *a, const sq_cell *b) {
  return pow((a->max_dbz - b->max_dbz) / 15, 2) + pow(log(a->volume_km3 / b->volume_km3) / 2.5, 2);
}

/* The moves are in order of their cells, and each cell votes by its best. */
static double votes_for(const move *guess, const move *moves, size_t count) {
  double votes = 0, best = 0;
  for (const move *m = moves; m < moves + count; m++) {
    const double x = (m->km[0] - guess->km[0]) / AGREEMENT_KM,
                 y = (m->km[1] - guess->km[1]) / AGREEMENT_KM;
    best = fmax(best, m->say * m->likeness / (1 + (x * x + y * y) * (x * x + y * y)));
    if (m + 1 == moves + count || m[1].from != m->from) {
      votes += best;
      best = 0;
    }
  }
  return votes;
}

/* `near` has room for all the moves. */
static void steer(const sq_cell *cell, const move *moves, size_t count, move *near, double km[2]) {
  size_t near_count = 0;
  for (const move *m = moves; m < moves + count; m++) {
    if (fabs(m->from->latitude_deg - cell->latitude_deg) > 3 * REGION_KM / 100)
      continue;
    double offset[2];
    sq_offset_from_cell(cell, m->from->latitude_deg, m->from->longitude_deg, offset);
    const double regions = hypot(offset[0], offset[1]) / REGION_KM;
    near[near_count] = *m;
    near[near_count].say = 1 / (1 + regions * regions);
    near_count += regions < 3;
  }
  double most = 0;
  km[0] = km[1] = 0;
  for (const move *guess = near; guess < near + near_count; guess++) {
    /* Of equals, the shortest wins. */
    const double votes =
        votes_for(guess, near, near_count) / (1 + hypot(guess->km[0], guess->km[1]) / 500);
    if (votes > most)
      memcpy(km, guess->km, sizeof guess->km);
    most = fmax(most, votes);
  }
}

bool sq_find_steering(const sq_cell *earlier, size_t earlier_count, const sq_cell *later,
                      size_t later_count, double (*m_s)[2]) {
  const double seconds = (double)(later->time_ms - earlier->time_ms) / 1000;
  move *moves = NULL;
  size_t count = 0, capacity = 0;
  bool done = true;
  for (const sq_cell *a = earlier; a < earlier + earlier_count; a++)
    for (const sq_cell *b = later; done && b < later + later_count; b++) {
      move m = {a, .likeness = 0};
      sq_offset_from_cell(a, b->latitude_deg, b->longitude_deg, m.km);
      if (hypot(m.km[0], m.km[1]) > SQ_FASTEST_M_S * seconds / 1000)
        continue;
      m.likeness = exp(-sq_unlikeness(a, b));
      done = SQ_RESERVE(moves, capacity, count + 1);
      if (done)
        moves[count++] = m;
    }
  move *near = done ? malloc((count + 1) * sizeof *near) : NULL;
  done = near != NULL;
  for (size_t i = 0; done && i < earlier_count; i++) {
    steer(&earlier[i], moves, count, near, m_s[i]);
    for (int axis = 0; axis < 2; axis++)
      m_s[i][axis] *= 1000 / seconds;
  }
  free(near);
  free(moves);
  return done;
}
