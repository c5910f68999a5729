/* Reflectivity is the mean power over the depth of the beam. All else is read at a gate's centre.
 */
#include "simulate/scanner.h"

#include "geo/ground_path.h"
#include "wind/air.h"

#include <stdlib.h>

#define NYQUIST_M_S 32.0F
#define CEILING_M 21000.0

static void lay_gates(const sq_simulation *s, double elevation_deg, int first_m, int spacing_m,
                      int most, sq_gate_row *row) {
  row->first_gate_m = first_m;
  row->spacing_m = spacing_m;
  for (row->count = 0; row->count < most; row->count++) {
    double range_m = fmax(first_m + row->count * spacing_m, 100);
    sq_beam_point point = sq_beam_at_range(elevation_deg, range_m);
    if (row->count > 0 && row->count % 4 == 0 &&
        (range_m > s->range_m || point.height_m > CEILING_M))
      break;
    row->ground_m[row->count] = (float)point.ground_m;
    row->height_km[row->count] = (float)((s->pattern->site.height_m + point.height_m) / 1000);
    row->threshold_dbz[row->count] = (float)fmax(-7.5 + 20 * log10(range_m / 50000), -10);
  }
}

void sq_scanner_aim(const sq_simulation *simulation, int cut, sq_scanner *scanner) {
  double elevation_deg = simulation->pattern->cuts[cut].elevation_deg;
  bool legacy = simulation->pattern->legacy;
  bool doppler = simulation->pattern->cuts[cut].kind == SQUALL_SWEEP_DOPPLER;
  scanner->cut = cut;
  lay_gates(simulation, elevation_deg, legacy ? 0 : 2125, legacy ? 1000 : 250,
            legacy    ? 460
            : doppler ? 1192
                      : 1832,
            &scanner->rows[0]);
  lay_gates(simulation, elevation_deg, legacy ? -375 : 2125, 250, legacy ? 920 : 1192,
            &scanner->rows[1]);
}

static squall_fields fields_of(const sq_pattern *pattern, squall_sweep_kind kind) {
  const squall_fields power = 1U << SQUALL_REFLECTIVITY;
  const squall_fields doppler = 1U << SQUALL_VELOCITY | 1U << SQUALL_SPECTRUM_WIDTH;
  squall_fields all = pattern->legacy ? power | doppler : SQUALL_ALL_FIELDS;
  return kind == SQUALL_SWEEP_SURVEILLANCE ? all & ~doppler
         : kind == SQUALL_SWEEP_DOPPLER    ? doppler | (pattern->legacy ? 0 : power)
                                           : all;
}

static sq_written_radial blank_radial(const sq_pattern *pattern, sq_scanner *scanner, int index) {
  const sq_cut_plan *cut = &pattern->cuts[scanner->cut];
  int turned = (index + scanner->cut * cut->radial_count / 12) % cut->radial_count;
  sq_written_radial radial = {
      .time_ms = cut->start_ms + cut->duration_ms * index / cut->radial_count,
      .azimuth_deg = ((float)turned + 0.5F) * 360 / (float)cut->radial_count,
      .elevation_deg = (float)cut->elevation_deg,
      .nyquist_m_s = cut->kind == SQUALL_SWEEP_SURVEILLANCE ? 8 : NYQUIST_M_S,
      .cut = scanner->cut + 1,
      .number = index + 1};
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++) {
    const sq_gate_row *row = &scanner->rows[field != SQUALL_REFLECTIVITY];
    const int count = fields_of(pattern, cut->kind) & 1U << field ? row->count : 0;
    radial.moments[field] =
        (sq_written_moment){row->first_gate_m, row->spacing_m, count, scanner->values[field]};
    for (int gate = 0; gate < count; gate++)
      scanner->values[field][gate] = NAN;
  }
  return radial;
}

/* The two-way pattern of a 0.95 degree beam is a Gaussian with a deviation of 0.285 degrees. */
static float through_the_beam(const sq_weather *scene, const float at[2], float z, float lever_m,
                              float central_dbz) {
  static const float weights[] = {0.4026F, 0.2442F, 0.0545F}; /* a deviation apart */
  float step_km = lever_m * (float)(0.285 * SQ_RADIAN / 1000), power = weights[0];
  for (int k = -2; k <= 2; k++)
    if (k != 0)
      power += weights[abs(k)] *
               expf((float)M_LN10 / 10 *
                    (sq_weather_reflectivity(scene, at[0], at[1], z + (float)k * step_km) -
                     central_dbz));
  return central_dbz + 10 * log10f(power);
}

sq_written_radial sq_scanner_measure(const sq_simulation *simulation, sq_scanner *scanner,
                                     int index) {
  const squall_weather *w = simulation->weather;
  const sq_weather scene = {w->cell_count, scanner->cells_km, w->layer, simulation->extras.natural};
  sq_written_radial radial = blank_radial(simulation->pattern, scanner, index);
  sq_ground_path path =
      sq_ground_path_from(&simulation->map, &simulation->pattern->site, radial.azimuth_deg);
  double seconds = (double)(radial.time_ms - w->time_ms) / 1000;
  const double *own_m_s = simulation->extras.cells_m_s;
  for (int i = 0; i < 2 * w->cell_count; i++)
    scanner->cells_km[i] = w->cells_km[i] + (own_m_s ? own_m_s[i] * seconds / 1000 : 0);
  double level = cos(radial.elevation_deg * SQ_RADIAN), azimuth = radial.azimuth_deg * SQ_RADIAN;
  const double outward[2] = {level * sin(azimuth), level * cos(azimuth)};
  float phase_deg = 30;
  for (const sq_gate_row *row = scanner->rows; row < scanner->rows + 2; row++)
    for (size_t gate = 0; gate < (size_t)row->count; gate++) {
      float at[2], wind[2], z = row->height_km[gate];
      for (int axis = 0; axis < 2; axis++)
        at[axis] = (float)(sq_ground_path_km(&path, axis, row->ground_m[gate]) -
                           w->motion_m_s[axis] * seconds / 1000);
      float dbz = sq_weather_reflectivity(&scene, at[0], at[1], z);
      if (dbz > -60 && row == scanner->rows)
        dbz = through_the_beam(&scene, at, z, row->ground_m[gate] / (float)(level * level), dbz);
      if (dbz < row->threshold_dbz[gate])
        continue;
      if (row == scanner->rows) {
        scanner->values[SQUALL_REFLECTIVITY][gate] = dbz;
        continue;
      }
      sq_weather_wind(&scene, at[0], at[1], z, wind);
      const float rising = simulation->extras.updraft
                               ? sq_weather_add_updraft(at[0], at[1], z, wind) -
                                     sq_fall_speed(dbz, z, (float)SQ_USUAL_FREEZING_KM)
                               : 0;
      float away = (float)(rising * sin(radial.elevation_deg * SQ_RADIAN) +
                           (wind[0] + w->motion_m_s[0]) * outward[0] +
                           (wind[1] + w->motion_m_s[1]) * outward[1]);
      float rain = z < 3.3F ? fmaxf(dbz - 20, 0) : 0, melting = sq_weather_melting(z);
      phase_deg += rain * rain * 3e-4F;
      scanner->values[SQUALL_VELOCITY][gate] = remainderf(away, 2 * NYQUIST_M_S);
      scanner->values[SQUALL_SPECTRUM_WIDTH][gate] = 1 + fmaxf(dbz - 25, 0) / 7;
      scanner->values[SQUALL_DIFFERENTIAL_REFLECTIVITY][gate] = 0.2F + rain / 12 + melting;
      scanner->values[SQUALL_DIFFERENTIAL_PHASE][gate] = fmodf(phase_deg, 360);
      scanner->values[SQUALL_CORRELATION_COEFFICIENT][gate] = 0.995F - 0.07F * melting;
      if (gate < 20 && radial.elevation_deg < 1)
        scanner->values[SQUALL_CLUTTER_POWER_REMOVED][gate] = 40 - 2 * (float)gate;
    }
  return radial;
}
