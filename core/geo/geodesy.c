/* Geodesics by Vincenty's series (Survey Review 23, 1975), Mercator, and the 4/3-earth beam. */
#include "geo/geodesy.h"

static const double semi_major_m = 6378137.0;
static const double flattening = 1 / 298.257223563;

/* A geodesic, by the sine of the azimuth at which it crosses the equator. */
typedef struct {
  double sin_alpha;
  double metres_per_radian, b, c; /* Vincenty's bA, B and C */
} geodesic;

static geodesic geodesic_of(double sin_alpha) {
  double semi_minor_m = semi_major_m * (1 - flattening);
  double cos2 = 1 - sin_alpha * sin_alpha;
  double u2 = cos2 * (pow(semi_major_m / semi_minor_m, 2) - 1);
  return (geodesic){.sin_alpha = sin_alpha,
                    .metres_per_radian =
                        semi_minor_m *
                        (1 + u2 / 16384 * (4096 + u2 * (-768 + u2 * (320 - 175 * u2)))),
                    .b = u2 / 1024 * (256 + u2 * (-128 + u2 * (74 - 47 * u2))),
                    .c = flattening / 16 * cos2 * (4 + flattening * (4 - 3 * cos2))};
}

/* By how much an arc `sigma` on the auxiliary sphere exceeds the scaled distance. `m` is the cosine
 * of twice the arc from the equator to its midpoint. */
static double arc_excess(const geodesic *g, double sigma, double m) {
  double s = sin(sigma);
  return g->b * s *
         (m +
          g->b / 4 *
              (cos(sigma) * (2 * m * m - 1) - g->b / 6 * m * (4 * s * s - 3) * (4 * m * m - 3)));
}

/* By how much the longitude on the auxiliary sphere exceeds that on the ellipsoid. */
static double longitude_excess(const geodesic *g, double sigma, double m) {
  return (1 - g->c) * flattening * g->sin_alpha *
         (sigma + g->c * sin(sigma) * (m + g->c * cos(sigma) * (2 * m * m - 1)));
}

static double reduced_latitude(double latitude_deg) {
  return atan((1 - flattening) * tan(latitude_deg * SQ_RADIAN));
}

/* Each iteration gains a factor of about the flattening, so four give well under a millimetre. */
enum { ITERATIONS = 4 };

sq_place sq_travel(sq_place from, double azimuth_deg, double distance_m) {
  double u = reduced_latitude(from.latitude_deg), sin_u = sin(u), cos_u = cos(u);
  double sin_az = sin(azimuth_deg * SQ_RADIAN), cos_az = cos(azimuth_deg * SQ_RADIAN);
  double sigma_start = atan2(sin_u, cos_u * cos_az);
  geodesic g = geodesic_of(cos_u * sin_az);
  double sigma = distance_m / g.metres_per_radian, m = 0;
  for (int i = 0; i < ITERATIONS; i++) {
    m = cos(2 * sigma_start + sigma);
    sigma = distance_m / g.metres_per_radian + arc_excess(&g, sigma, m);
  }
  double s = sin(sigma), c = cos(sigma);
  double latitude = atan2(sin_u * c + cos_u * s * cos_az,
                          (1 - flattening) * hypot(g.sin_alpha, sin_u * s - cos_u * c * cos_az));
  double lambda = atan2(s * sin_az, cos_u * c - sin_u * s * cos_az);
  return (sq_place){latitude / SQ_RADIAN,
                    from.longitude_deg + (lambda - longitude_excess(&g, sigma, m)) / SQ_RADIAN};
}

void sq_offset_to(sq_place from, sq_place to, double east_north_m[2]) {
  double u1 = reduced_latitude(from.latitude_deg), u2 = reduced_latitude(to.latitude_deg);
  double sin1 = sin(u1), cos1 = cos(u1), sin2 = sin(u2), cos2 = cos(u2);
  double longitude = (to.longitude_deg - from.longitude_deg) * SQ_RADIAN, lambda = longitude;
  east_north_m[0] = east_north_m[1] = 0;
  for (int i = 0; i <= ITERATIONS; i++) {
    double east = cos2 * sin(lambda), north = cos1 * sin2 - sin1 * cos2 * cos(lambda);
    double s = hypot(east, north), c = sin1 * sin2 + cos1 * cos2 * cos(lambda);
    if (s == 0)
      return;
    double sigma = atan2(s, c);
    geodesic g = geodesic_of(cos1 * east / s);
    double cos2_alpha = 1 - g.sin_alpha * g.sin_alpha;
    double m = cos2_alpha > 1e-15 ? c - 2 * sin1 * sin2 / cos2_alpha : 0;
    lambda = longitude + longitude_excess(&g, sigma, m);
    double distance_m = g.metres_per_radian * (sigma - arc_excess(&g, sigma, m));
    east_north_m[0] = distance_m * east / s;
    east_north_m[1] = distance_m * north / s;
  }
}

void sq_mercator(sq_place place, double xy[2]) {
  xy[0] = 0.5 + place.longitude_deg / 360;
  xy[1] = 0.5 + asinh(tan(place.latitude_deg * SQ_RADIAN)) / (2 * M_PI);
}

sq_place sq_mercator_inverse(double x, double y) {
  return (sq_place){atan(sinh((y - 0.5) * 2 * M_PI)) / SQ_RADIAN, (x - 0.5) * 360};
}

void sq_map_scale(const squall_map *map, double km[2]) {
  /* The ellipsoid's two radii of curvature differ by up to 0.7%, so each axis has its own scale. */
  double latitude = map->latitude_deg * SQ_RADIAN, e2 = flattening * (2 - flattening);
  double w2 = 1 - e2 * pow(sin(latitude), 2);
  km[0] = 2 * M_PI * cos(latitude) * semi_major_m / sqrt(w2) / 1000;
  km[1] = km[0] * (1 - e2) / w2;
}

sq_place sq_on_grid(const squall_map *map, sq_place place) {
  if (sq_is_pacific(map))
    place.longitude_deg = remainder(place.longitude_deg + 180, 360);
  return place;
}

void sq_map_project_whole(const squall_map *map, sq_place place, double xy_km[2]) {
  double scale[2], centre[2], point[2];
  sq_map_scale(map, scale);
  sq_mercator((sq_place){map->latitude_deg, map->longitude_deg}, centre);
  sq_mercator(place, point);
  for (int axis = 0; axis < 2; axis++)
    xy_km[axis] = (point[axis] - centre[axis]) * scale[axis];
}

void squall_map_project(const squall_map *map, double latitude_deg, double longitude_deg,
                        double xy_km[2]) {
  const sq_place centre = sq_on_grid(map, (sq_place){map->latitude_deg, map->longitude_deg});
  sq_map_project_whole(&(squall_map){centre.latitude_deg, centre.longitude_deg},
                       sq_on_grid(map, (sq_place){latitude_deg, longitude_deg}), xy_km);
}

void sq_map_include(const squall_map *map, const squall_site *site, double box_km[4]) {
  sq_place place = {site->latitude_deg, site->longitude_deg};
  for (int azimuth_deg = 0; azimuth_deg < 360; azimuth_deg += 2) {
    sq_place edge = sq_travel(place, azimuth_deg, SQ_MAX_RANGE_M);
    double xy[2];
    squall_map_project(map, edge.latitude_deg, edge.longitude_deg, xy);
    for (int axis = 0; axis < 2; axis++) {
      box_km[2 * axis] = fmin(box_km[2 * axis], xy[axis]);
      box_km[2 * axis + 1] = fmax(box_km[2 * axis + 1], xy[axis]);
    }
  }
}

sq_beam_point sq_beam_at_range(double elevation_deg, double range_m) {
  double across = range_m * cos(elevation_deg * SQ_RADIAN);
  double up = SQ_EFFECTIVE_RADIUS_M + range_m * sin(elevation_deg * SQ_RADIAN);
  return (sq_beam_point){range_m, SQ_EFFECTIVE_RADIUS_M * atan2(across, up),
                         sqrt(across * across + up * up) - SQ_EFFECTIVE_RADIUS_M};
}

sq_beam_point sq_beam_over_ground(double elevation_deg, double ground_m) {
  /* The law of sines, in the triangle of the earth's centre, the antenna and the gate. */
  double arc = ground_m / SQ_EFFECTIVE_RADIUS_M, elevation = elevation_deg * SQ_RADIAN;
  double facing = cos(elevation + arc);
  if (facing <= 0)
    return (sq_beam_point){INFINITY, ground_m, INFINITY};
  return (sq_beam_point){SQ_EFFECTIVE_RADIUS_M * sin(arc) / facing, ground_m,
                         SQ_EFFECTIVE_RADIUS_M * (cos(elevation) / facing - 1)};
}
