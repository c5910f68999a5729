/* The wind in three dimensions, from the radial velocities of two radars or more. */
#ifndef SQ_WIND_H
#define SQ_WIND_H

#include "squall/map.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SQ_MOST_WIND_LEVELS = 64 };

/* Nodes lie evenly in the Map frame, with true heights. The first level is the ground. */
typedef struct {
  squall_map map;
  int size[3];
  double first_km[3], step_km[3];
} sq_wind_grid;

typedef enum {
  SQ_WIND_UNKNOWN,    /* No radar has an echo there. */
  SQ_WIND_WEAK,       /* One has, or the beams cross at too small an angle. */
  SQ_WIND_CONSTRAINED /* Two beams cross at SQ_LEAST_CROSSING_DEG or more. */
} sq_wind_state;

#define SQ_LEAST_CROSSING_DEG 30.0
/* Farther than this, a beam is too wide and too high to retrieve a wind from. */
#define SQ_WIND_REACH_KM 150.0

/* In each array x runs fastest. A new wind is all zeros. */
typedef struct {
  sq_wind_grid grid;
  float *m_s[3]; /* These are towards the east, the north and up. They mean nothing where the state
                    is unknown. */
  uint8_t *states;
  double misfit_m_s; /* This is the RMS error of the radial velocities, at the constrained nodes. */
  bool simulated;
} sq_wind;

void sq_wind_free(sq_wind *wind);

static inline size_t sq_wind_node_count(const sq_wind_grid *grid) {
  return (size_t)grid->size[0] * (size_t)grid->size[1] * (size_t)grid->size[2];
}

typedef struct {
  sq_wind_state state; /* This is the nearest node's. */
  float m_s[3], vorticity_per_s;
} sq_wind_sample;

/* Interpolates at a point of the Map frame. The vorticity is about the vertical. */
sq_wind_sample sq_wind_at(const sq_wind *wind, const double km[3]);

#ifdef __cplusplus
}
#endif

#endif
