/* The analytic weather that the simulator scans. Positions are in km, with heights above sea level.
 */
#ifndef SQ_WEATHER_H
#define SQ_WEATHER_H

#include "base/base.h"

typedef struct {
  int cell_count;
  const double *cells_km;
  bool layer;
  bool natural; /* The storms are turbulent, and have no simple formula. */
} sq_weather;

/* Returns the reflectivity in dBZ. Where there is nothing, that is far below any radar's
 * threshold. */
float sq_weather_reflectivity(const sq_weather *weather, float x, float y, float z);

/* Finds the wind towards the east and the north, in m/s, relative to the scene's motion. */
void sq_weather_wind(const sq_weather *weather, float x, float y, float z, float wind[2]);

/* Adds the supercell's updraft and the flow that feeds it, and returns how fast the air rises. */
float sq_weather_add_updraft(float x, float y, float z, float wind[2]);

/* Returns from 0 to 1 how much melting snow there is at a height. */
float sq_weather_melting(float z);

#endif
