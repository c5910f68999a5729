/* What one radial of a simulated radar measures. */
#ifndef SQ_SCANNER_H
#define SQ_SCANNER_H

#include "reader/level2/writer.h"
#include "simulate/extras.h"
#include "simulate/weather.h"

enum { SQ_SIMULATED_GATES = 1840 };

typedef struct {
  const squall_weather *weather;
  const sq_pattern *pattern;
  squall_map map;
  double range_m;
  sq_weather_extras extras;
} sq_simulation;

/* The gates of a cut, for one family of moments. */
typedef struct {
  int first_gate_m, spacing_m, count;
  float ground_m[SQ_SIMULATED_GATES], height_km[SQ_SIMULATED_GATES];
  float threshold_dbz[SQ_SIMULATED_GATES];
} sq_gate_row;

typedef struct {
  int cut;
  sq_gate_row rows[2]; /* The first is for reflectivity, and the second for the other moments. */
  double cells_km[2 * SQ_MOST_SIMULATED_CELLS]; /* The cells are here at the radial's time. */
  float values[SQUALL_FIELD_COUNT][SQ_SIMULATED_GATES];
} sq_scanner;

void sq_scanner_aim(const sq_simulation *simulation, int cut, sq_scanner *scanner);

/* The radial points into `scanner`. Cuts and radials count from 0. */
sq_written_radial sq_scanner_measure(const sq_simulation *simulation, sq_scanner *scanner,
                                     int index);

#endif
