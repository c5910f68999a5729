/* No gate is blended with another, so a plan view shows what was measured. */
#include "product/sweep_map.h"

#include "geo/geodesy.h"
#include "polar/azimuth_index.h"

#include <stdlib.h>

squall_status sq_sweep_map_build(const sq_sweep *sweep, squall_field field, sq_sweep_map *map,
                                 squall_job *job) {
  sq_azimuth_index index = {.sweep = sweep};
  const bool built = sq_azimuth_index_build(&index, 1U << field);
  map->field = field;
  map->sine = (float)sin(sweep->info.elevation_deg * SQ_RADIAN);
  map->cosine = (float)cos(sweep->info.elevation_deg * SQ_RADIAN);
  for (int bin = 0; built && bin < SQ_SWEEP_MAP_BINS; bin++)
    map->radials[bin] =
        sq_radial_at(&index, ((float)bin + 0.5F) * SQ_AZIMUTH_BINS / SQ_SWEEP_MAP_BINS);
  free(index.headings);
  return built ? SQUALL_OK : SQ_NO_MEMORY(job);
}

/* Returns the code of the gate at a slant range, or SQ_NO_CODE. */
static int code_at(const sq_gates *gates, float range_m) {
  const float gate = (range_m - gates->first_gate_m) / gates->spacing_m + 0.5F;
  return gate >= 0 && gate < (float)gates->count ? (int)sq_gate_code(gates, (unsigned)gate)
                                                 : SQ_NO_CODE;
}

sq_reading sq_sweep_map_at(const sq_sweep_map *map, float east_m, float north_m) {
  const sq_reading unknown = {SQUALL_UNKNOWN, NAN, false, false};
  const float ground_m = sqrtf(east_m * east_m + north_m * north_m);
  if (!(ground_m < SQ_MAX_RANGE_M))
    return unknown;
  const float turns = atan2f(east_m, north_m) * (float)(0.5 / M_PI) + 1;
  const sq_radial *radial = map->radials[(int)(turns * SQ_SWEEP_MAP_BINS) % SQ_SWEEP_MAP_BINS];
  if (!radial || radial->gates[map->field].count == 0)
    return unknown;
  /* This is sq_beam_over_ground. The arc is small enough for two terms of each series. */
  const float arc = ground_m / (float)SQ_EFFECTIVE_RADIUS_M, sine = arc * (1 - arc * arc / 6);
  const float range_m =
      (float)SQ_EFFECTIVE_RADIUS_M * sine / (map->cosine * (1 - arc * arc / 2) - map->sine * sine);
  const sq_gates *gates = &radial->gates[map->field];
  const int code = code_at(gates, range_m);
  if (code == SQ_NO_CODE)
    return unknown;
  if (code != gates->coding.unknown)
    return (sq_reading){sq_gate_is_clear(gates->coding, code) ? SQUALL_CLEAR : SQUALL_ECHO,
                        sq_gate_value(gates->coding, code), false, false};
  /* A derived field can be unknown for other reasons, so its velocity is asked. */
  const sq_gates *measured =
      SQUALL_DERIVED_FIELDS & 1U << map->field ? &radial->gates[SQUALL_VELOCITY] : gates;
  const bool folded = radial->marks_folding && measured->count > 0 &&
                      code_at(measured, range_m) == measured->coding.unknown;
  return (sq_reading){SQUALL_UNKNOWN, NAN, folded, false};
}
