/* Finds the wind that best fits what was measured, keeps mass, and is smooth. */
#ifndef SQ_SOLVER_H
#define SQ_SOLVER_H

#include "base/base.h"
#include "wind/wind.h"

/* A measurement v along the unit vector n adds n nᵀ to a node's matrix, and v n to its vector. */
enum { SQ_EE, SQ_NN, SQ_UU, SQ_EN, SQ_EU, SQ_NU, SQ_VE, SQ_VN, SQ_VU, SQ_SUMS };

typedef struct {
  int size[3];
  double step_m[2]; /* These are along the ground, and up. */
  float *sums;      /* There are SQ_SUMS arrays, one after another. */
  float background[SQ_MOST_WIND_LEVELS]
                  [2]; /* Far from any measurement, a level tends to this wind. */
} sq_wind_problem;

/* Sets three arrays, one after another. */
squall_status sq_solve_wind(const sq_wind_problem *problem, float *m_s, squall_job *job);

#endif
