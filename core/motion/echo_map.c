/* Clutter lies on the ground, and rain reaches far above it. So a pixel of the lowest tilt is left
 * unknown if a higher tilt shows too little over it. */
#include "motion/echo_map.h"

#include "geo/geodesy.h"
#include "polar/azimuth_index.h"
#include "polar/tilts.h"

#include <stdlib.h>

/* The reflectivity of snow falls with height by up to this much, and that of rain by less. */
#define STEEPEST_DB_PER_KM 8.0

/* A storm moves up to this far before the antenna reaches the tilt above. */
enum { DRIFT_KM = 3 };

enum { RANGES = SQ_ECHO_MAP_RANGE_KM + 1, HALF = SQ_FINE_SIDE / 2 };

/* Near the radar the side lobes of the second tilt meet the ground too, so a third one stands in.
 * Past the last range, the tilts are so high that rain may pass under them. */
static const struct {
  double elevation_deg;
  int first_km, end_km;
} tilts_above[] = {{2.4, 0, 50}, {1.4, 50, 180}};

typedef struct {
  const squall_volume *const *scans;
  sq_echo_map *maps;
  int lowest[2];
} drawing;

/* Takes the mean of a radial's gates round each whole kilometre from `first` up to `end`. At these
 * tilts the range is the distance along the ground, within a fifth of a percent. */
SQ_INLINE void average_gates(const sq_gates *gates, int first, int end, uint8_t row[RANGES]) {
  const float per_km = 1000 / gates->spacing_m, lead = gates->first_gate_m / gates->spacing_m;
  const int width = SQ_MAX((int)(per_km + 0.5F), 1);
  const sq_gate_coding coding = gates->coding;
  const float gain = 2 / (coding.per_unit * (float)width);
  for (int km = first; km < end; km++) {
    const float start = (float)km * per_km - lead - (float)width / 2 + 1;
    const int from = (int)SQ_CLAMP(start, 0.0F, (float)gates->count);
    bool known = start >= 0 && from + width <= gates->count;
    float sum = 0;
    for (int gate = from; gate < SQ_MIN(from + width, gates->stored); gate++) {
      const int code = (int)sq_gate_code(gates, (unsigned)gate);
      const float part = ((float)code - coding.zero) * gain;
      sum += (sq_gate_is_echo(coding, code) & (part > 0)) ? part : 0;
      known &= code != coding.unknown;
    }
    row[km] =
        (uint8_t)(known ? SQ_PIXEL_CLEAR + (int)SQ_MIN(sum + 0.5F, 200.0F) : SQ_PIXEL_UNKNOWN);
  }
}

/* `share` is that of `b`, in 256ths. */
SQ_INLINE uint8_t mix_pixels(unsigned a, unsigned b, unsigned share) {
  return (uint8_t)(a && b ? (a * (256 - share) + b * share + 128) >> 8 : SQ_PIXEL_UNKNOWN);
}

/* Draws a sweep from `first` up to `end` km, between the radials on either side of each azimuth.
 * Only the lowest sweep gives the map its times. Returns false if out of memory. */
SQ_VECTORISED static bool draw_sweep(const sq_sweep *sweep, int first, int end, sq_echo_map *map,
                                     bool lowest) {
  uint8_t(*picture)[RANGES] = lowest ? map->lowest : map->above;
  sq_azimuth_index index = {.sweep = sweep};
  uint8_t(*rows)[RANGES] = sq_azimuth_index_build(&index, 1U << SQUALL_REFLECTIVITY)
                               ? calloc((size_t)index.count, sizeof *rows)
                               : NULL;
  for (int i = 0; rows && i < index.count; i++)
    average_gates(&index.headings[i].radial->gates[SQUALL_REFLECTIVITY], first, end, rows[i]);
  for (int azimuth = 0, next = 0; rows && azimuth < SQ_ECHO_MAP_AZIMUTHS; azimuth++) {
    const float bin = (float)azimuth * SQ_AZIMUTH_BINS / SQ_ECHO_MAP_AZIMUTHS;
    while (next < index.count && index.headings[next].bin <= bin)
      next++;
    const int after = next % index.count, before = (next + index.count - 1) % index.count;
    const float back = sq_turn(index.headings[before].bin, bin),
                gap = back + sq_turn(bin, index.headings[after].bin);
    if (lowest)
      map->times_ms[azimuth] = index.headings[before].radial->time_ms;
    if (!(gap > 0) || !sq_are_adjacent(&index, gap))
      continue;
    const unsigned share = (unsigned)(256 * back / gap);
    for (int km = first; km < end; km++)
      picture[azimuth][km] = mix_pixels(rows[before][km], rows[after][km], share);
  }
  const bool done = rows != NULL;
  free(rows);
  free(index.headings);
  return done;
}

/* Returns whether a higher tilt has at least `least` near a pixel, or may have. */
static bool is_covered(const sq_echo_map *map, int azimuth, int km, int least) {
  const int turn = (int)(DRIFT_KM * SQ_ECHO_MAP_AZIMUTHS / (2 * M_PI)) / SQ_MAX(km, 2 * DRIFT_KM);
  for (int k = 0; k < 9; k++) {
    const int across = (k + 1) % 3 - 1, along = (k / 3 + 1) % 3 - 1;
    const int pixel = map->above[(azimuth + across * turn + SQ_ECHO_MAP_AZIMUTHS) %
                                 SQ_ECHO_MAP_AZIMUTHS][SQ_MAX(km + along * DRIFT_KM, 0)];
    if (pixel >= least || (k == 0 && pixel == SQ_PIXEL_UNKNOWN))
      return true;
  }
  return false;
}

static void hide_clutter(sq_echo_map *map, double elevation_deg, int first, int end) {
  int allowed[RANGES];
  for (int km = first; km < end; km++)
    allowed[km] = (int)(2 * STEEPEST_DB_PER_KM *
                        fmax(sq_beam_at_range(elevation_deg, 1e3 * km).height_m / 1000, 1));
  for (int azimuth = 0; azimuth < SQ_ECHO_MAP_AZIMUTHS; azimuth++)
    for (int km = first; km < end; km++) {
      const int least = map->lowest[azimuth][km] - allowed[km];
      if (least > SQ_PIXEL_CLEAR && !is_covered(map, azimuth, km, least))
        map->lowest[azimuth][km] = SQ_PIXEL_UNKNOWN;
    }
}

static squall_status polar_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread;
  const drawing *d = context;
  const squall_volume *scan = d->scans[item];
  sq_echo_map *map = &d->maps[item];
  bool done = draw_sweep(&scan->sweeps[d->lowest[item]], 0, RANGES, map, true);
  for (size_t k = 0; done && k < SQ_COUNT(tilts_above); k++) {
    const int sweep = sq_choose_sweep(scan, SQUALL_REFLECTIVITY, tilts_above[k].elevation_deg, 0);
    const int first = tilts_above[k].first_km, end = tilts_above[k].end_km;
    if (sq_tilt_deg(scan, sweep) <= sq_tilt_deg(scan, d->lowest[item]))
      continue;
    done =
        draw_sweep(&scan->sweeps[sweep], SQ_MAX(first - DRIFT_KM, 0), end + DRIFT_KM, map, false);
    hide_clutter(map, sq_tilt_deg(scan, sweep), first, end);
  }
  memcpy(map->lowest[SQ_ECHO_MAP_AZIMUTHS], map->lowest[0], RANGES);
  return done ? SQUALL_OK : SQ_NO_MEMORY(job);
}

/* Both arguments are in 256ths of a step of the polar picture. */
SQ_INLINE uint8_t polar_pixel(const sq_echo_map *map, unsigned azimuth, unsigned range) {
  const uint8_t *near = &map->lowest[azimuth >> 8][range >> 8], *next = near + RANGES;
  if (near[0] == near[1] && near[0] == next[0] && near[0] == next[1])
    return near[0];
  return mix_pixels(mix_pixels(near[0], near[1], range & 255),
                    mix_pixels(next[0], next[1], range & 255), azimuth & 255);
}

/* Draws the pixels that are `far` from the radar along one axis and no farther along the other. By
 * symmetry, one angle serves eight of them. */
static squall_status square_task(void *context, size_t item, int thread, squall_job *job) {
  (void)thread, (void)job;
  enum { QUARTER = 256 * SQ_ECHO_MAP_AZIMUTHS / 4 };
  const drawing *d = context;
  const int far = (int)item;
  for (int near = 0; near <= far; near++) {
    const float x = (float)near + 0.5F, y = (float)far + 0.5F;
    const unsigned range = (unsigned)(256 * sqrtf(x * x + y * y));
    if (range >> 8 >= SQ_ECHO_MAP_RANGE_KM)
      break;
    const unsigned angle = (unsigned)(atanf(x / y) * (float)(QUARTER / M_PI_2));
    for (int k = 0; k < 8; k++) {
      const bool swapped = k & 1, west = k & 2, south = k & 4;
      const int across = swapped ? far : near, along = swapped ? near : far;
      unsigned azimuth = swapped ? QUARTER - angle : angle;
      azimuth = south ? 2 * QUARTER - azimuth : azimuth;
      azimuth = west ? 4 * QUARTER - azimuth : azimuth;
      const int at = (HALF + (south ? -1 - along : along)) * SQ_FINE_SIDE + HALF +
                     (west ? -1 - across : across);
      d->maps[0].fine[at] = polar_pixel(&d->maps[0], azimuth, range);
      d->maps[1].fine[at] = polar_pixel(&d->maps[1], azimuth, range);
    }
  }
  return SQUALL_OK;
}

/* A coarse pixel is the mean of the fine ones that are known, if half of them are. */
SQ_VECTORISED static void coarsen(sq_echo_map *map) {
  for (size_t y = 0; y < SQ_COARSE_SIDE; y++) {
    uint16_t sums[SQ_FINE_SIDE] = {0}, counts[SQ_FINE_SIDE] = {0};
    for (size_t row = y * SQ_COARSE_KM; row < (y + 1) * SQ_COARSE_KM; row++)
      for (size_t x = 0; x < SQ_FINE_SIDE; x++) {
        sums[x] += map->fine[row * SQ_FINE_SIDE + x];
        counts[x] += map->fine[row * SQ_FINE_SIDE + x] != SQ_PIXEL_UNKNOWN;
      }
    for (size_t x = 0; x < SQ_COARSE_SIDE; x++) {
      unsigned sum = 0, count = 0;
      for (size_t column = x * SQ_COARSE_KM; column < (x + 1) * SQ_COARSE_KM; column++) {
        sum += sums[column];
        count += counts[column];
      }
      if (2 * count >= SQ_COARSE_KM * SQ_COARSE_KM)
        map->coarse[y * SQ_COARSE_SIDE + x] = (uint8_t)((sum + count / 2) / count);
    }
  }
}

squall_status sq_draw_echo_maps(const squall_volume *const scans[2], sq_echo_map maps[2],
                                squall_job *job) {
  drawing d = {scans, maps, .lowest[1] = sq_choose_sweep(scans[1], SQUALL_REFLECTIVITY, 0.5, 0)};
  const double elevation_deg = d.lowest[1] < 0 ? 0 : sq_tilt_deg(scans[1], d.lowest[1]);
  d.lowest[0] = sq_choose_sweep(scans[0], SQUALL_REFLECTIVITY, elevation_deg, 0);
  if (d.lowest[0] < 0 || d.lowest[1] < 0 ||
      fabs(sq_tilt_deg(scans[0], d.lowest[0]) - elevation_deg) > 0.5)
    return SQUALL_OK;
  SQ_TRY(sq_parallel(job, NULL, 2, polar_task, &d));
  SQ_TRY(sq_parallel(job, NULL, SQ_ECHO_MAP_RANGE_KM, square_task, &d));
  coarsen(&maps[0]);
  coarsen(&maps[1]);
  return SQUALL_OK;
}

int64_t sq_echo_map_time(const sq_echo_map *map, const double km[2]) {
  const double turns = atan2(km[0], km[1]) / (2 * M_PI) + 1;
  return map->times_ms[(int)(turns * SQ_ECHO_MAP_AZIMUTHS) % SQ_ECHO_MAP_AZIMUTHS];
}
