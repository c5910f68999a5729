/* Places in either frame. */
#include "geo/globe.h"

#include "base/base.h"

#include <math.h>
#include <string.h>

sq_compass sq_compass_at(sq_place place) {
  const double s = sin(place.latitude_deg * SQ_RADIAN), c = cos(place.latitude_deg * SQ_RADIAN);
  const double y = sin(place.longitude_deg * SQ_RADIAN), x = cos(place.longitude_deg * SQ_RADIAN);
  return (sq_compass){{{-y, x, 0}, {-s * x, -s * y, c}, {c * x, c * y, s}}};
}

static sq_compass axes_of(const squall_map *map) {
  return sq_compass_at((sq_place){map->latitude_deg, map->longitude_deg});
}

void sq_globe_up(const squall_map *map, sq_place place, double up[3]) {
  const sq_compass axes = axes_of(map), own = sq_compass_at(place);
  for (int k = 0; k < 3; k++)
    up[k] =
        axes.of[k][0] * own.of[2][0] + axes.of[k][1] * own.of[2][1] + axes.of[k][2] * own.of[2][2];
}

sq_place sq_globe_under(const squall_map *map, const double xyz[3]) {
  const sq_compass axes = axes_of(map);
  double p[3];
  for (int k = 0; k < 3; k++)
    p[k] = axes.of[0][k] * xyz[0] + axes.of[1][k] * xyz[1] +
           axes.of[2][k] * (xyz[2] + SQUALL_GLOBE_RADIUS_KM);
  return (sq_place){atan2(p[2], hypot(p[0], p[1])) / SQ_RADIAN, atan2(p[1], p[0]) / SQ_RADIAN};
}

sq_place sq_map_place(const squall_map *map, const double xy_km[2]) {
  double scale[2], centre[2];
  sq_map_scale(map, scale);
  sq_mercator((sq_place){map->latitude_deg, map->longitude_deg}, centre);
  return sq_mercator_inverse(centre[0] + xy_km[0] / scale[0], centre[1] + xy_km[1] / scale[1]);
}

/* squall_frame_place, for a longitude that is never wrapped. */
static void place_whole(const squall_frame *frame, double latitude_deg, double longitude_deg,
                        double height_m, double xyz[3]) {
  xyz[2] = height_m / 1000 * frame->exaggeration;
  if (frame->globe) {
    double up[3];
    sq_globe_up(&frame->map, (sq_place){latitude_deg, longitude_deg}, up);
    sq_globe_point(up, xyz[2], xyz);
  } else {
    sq_map_project_whole(&frame->map, (sq_place){SQ_CLAMP(latitude_deg, -85, 85), longitude_deg},
                         xyz);
  }
}

void squall_frame_place(const squall_frame *frame, double latitude_deg, double longitude_deg,
                        double height_m, double xyz[3]) {
  place_whole(frame, latitude_deg, longitude_deg, height_m, xyz);
  if (!frame->globe && sq_is_pacific(&frame->map))
    squall_map_project(&frame->map, SQ_CLAMP(latitude_deg, -85, 85), longitude_deg, xyz);
}

void squall_frame_bounds(const squall_frame *frame, const double map_box[6], double box[6]) {
  enum { SIDE = 17 };
  double found[6] = {INFINITY, -INFINITY, INFINITY, -INFINITY, INFINITY, -INFINITY};
  for (int i = 0; i < 2 * SIDE * SIDE; i++) {
    const int at[2] = {i / 2 % SIDE, i / 2 / SIDE};
    double xyz[3] = {0, 0, map_box[4 + i % 2] * frame->exaggeration};
    for (int k = 0; k < 2; k++)
      xyz[k] = map_box[2 * k] + (map_box[2 * k + 1] - map_box[2 * k]) * at[k] / (SIDE - 1);
    if (frame->globe) {
      const sq_place place = sq_map_place(&frame->map, xyz);
      squall_frame_place(frame, place.latitude_deg, place.longitude_deg, 1000 * map_box[4 + i % 2],
                         xyz);
    }
    for (int side = 0; side < 6; side++)
      found[side] = (side % 2 ? fmax : fmin)(found[side], xyz[side / 2]);
  }
  memcpy(box, found, sizeof found);
}

/* By moving the point a hundred metres along the wind. */
static void turn_wind(const squall_frame *frame, const double from[3], const double at[3],
                      double wind[3]) {
  const double seconds = 100 / fmax(hypot(hypot(wind[0], wind[1]), wind[2]), 1e-30);
  const double per_metre = 1 / (1000 * SQUALL_GLOBE_RADIUS_KM * SQ_RADIAN);
  double moved[3];
  place_whole(frame, from[1] + seconds * wind[1] * per_metre,
              from[0] + seconds * wind[0] * per_metre / fmax(cos(from[1] * SQ_RADIAN), 1e-3),
              from[2] + seconds * wind[2], moved);
  for (int k = 0; k < 3; k++)
    wind[k] = (moved[k] - at[k]) * 1000 / seconds;
}

squall_status squall_georeference(const squall_frame *frame, size_t count, double *points,
                                  double *winds, squall_job *job) {
  double west = INFINITY, east = -INFINITY;
  for (const double *p = points; p < points + 3 * count; p += 3) {
    if (!(fabs(p[0]) <= 720 && fabs(p[1]) <= 91))
      return SQ_FAIL(job, SQUALL_BAD_INPUT,
                     "x = %g, y = %g is no longitude and latitude in degrees", p[0], p[1]);
    west = fmin(west, p[0]);
    east = fmax(east, p[0]);
  }
  /* All move together, so that no cell is torn where longitudes wrap. */
  const double turns = rint((frame->map.longitude_deg - (west + east) / 2) / 360);
  for (size_t i = 0; i < 3 * count; i += 3) {
    const double from[3] = {points[i] + 360 * turns, points[i + 1],
                            isfinite(points[i + 2]) ? points[i + 2] : 0};
    place_whole(frame, from[1], from[0], from[2], points + i);
    if (winds)
      turn_wind(frame, from, points + i, winds + i);
  }
  return SQUALL_OK;
}
