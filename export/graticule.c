/* On Mercator's map x depends only on the longitude and y only on the latitude, so a graticule is
 * three axes of the tree's own space. */
#include "export/graticule.h"

#include "base/base.h"
#include "geo/globe.h"
#include "squall/sites.h"

#include <stdlib.h>
#include <string.h>

#define KM_PER_DEGREE (SQUALL_GLOBE_RADIUS_KM * SQ_RADIAN)
#define TOP_KM 20.0

/* One field of the contiguous states at 500 m has 2^32 values. */
#define MOST_VALUES 0x1p34
#define LEAST_SPACING_KM 0.1
#define MOST_SPACING_KM 100.0

bool sq_is_in_reach(const squall_dataset_info *dataset, const sq_graticule *g, sq_window window) {
  double middle[2], half[2];
  for (int axis = 0; axis < 2; axis++) {
    half[axis] = (window.size[axis] - 1) * g->step[axis] / 2;
    middle[axis] = g->first[axis] + window.first[axis] * g->step[axis] + half[axis];
  }
  for (const squall_site *s = dataset->sites; s < dataset->sites + dataset->site_count; s++) {
    const double east = remainder(s->longitude_deg - middle[0], 360),
                 north = s->latitude_deg - middle[1];
    /* The nearest point of a meridian is a little nearer the pole, which the margin allows for. */
    if (squall_site_distance_km(s, middle[1] + SQ_CLAMP(north, -half[1], half[1]),
                                middle[0] + SQ_CLAMP(east, -half[0], half[0])) <
        1.1 * SQ_MAX_RANGE_M / 1000)
      return true;
  }
  return false;
}

static squall_status choose_region(const squall_dataset_info *dataset, const double asked[4],
                                   double region[4], squall_job *job) {
  if (asked[0] == 0 && asked[1] == 0 && asked[2] == 0 && asked[3] == 0) {
    for (int end = 0; end < 2; end++) {
      const sq_place corner = sq_map_place(
          &dataset->map, (double[]){dataset->coverage_km[end], dataset->coverage_km[2 + end]});
      region[end] = corner.longitude_deg;
      region[2 + end] = corner.latitude_deg;
    }
    return SQUALL_OK;
  }
  /* Only a map of the Pacific lets a region cross the date line. */
  const bool pacific = sq_is_pacific(&dataset->map);
  const double width = asked[1] - asked[0] + (pacific && asked[0] > 0 && asked[1] < 0 ? 360 : 0);
  if (!(width > 0 && width <= 360 && fabs(asked[0]) <= 360 && asked[2] < asked[3] &&
        asked[2] >= -85 && asked[3] <= 85))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "%g,%g,%g,%g is no region. Give west, east, south and north in degrees, with "
                   "latitudes from -85 to 85",
                   asked[0], asked[1], asked[2], asked[3]);
  const double centre = pacific ? dataset->map.longitude_deg : 0;
  const double west = asked[0] - 360 * rint((asked[0] + width / 2 - centre) / 360);
  memcpy(region, (double[]){west, west + width, asked[2], asked[3]}, 4 * sizeof *region);
  return SQUALL_OK;
}

static squall_status place_axes(const squall_map *map, sq_graticule *g, squall_job *job) {
  double *km = calloc((size_t)g->size[0] + (size_t)g->size[1] + (size_t)g->size[2], sizeof *km);
  if (!km)
    return SQ_NO_MEMORY(job);
  for (int axis = 0; axis < 3; axis++) {
    g->axes_km[axis] = km;
    for (int i = 0; i < g->size[axis]; i++) {
      const double at = g->first[axis] + i * g->step[axis];
      double xyz[3] = {0, 0, at / 1000};
      sq_map_project_whole(map, (sq_place){axis == 1 ? at : 0, axis == 0 ? at : 0}, xyz);
      *km++ = xyz[axis];
    }
  }
  return SQUALL_OK;
}

squall_status sq_lay_out_graticule(const squall_dataset_info *dataset,
                                   const sq_export_options *options, const double planes[2],
                                   sq_graticule *g, squall_job *job) {
  *g = (sq_graticule){0};
  const double km = options->spacing_km != 0 ? options->spacing_km : planes[0] > 0 ? 1 : 0.25;
  if (!(km >= LEAST_SPACING_KM && km <= MOST_SPACING_KM))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the spacing is %g km, and its limits are %g and %g km. The finest voxels are "
                   "about 0.25 km wide",
                   km, LEAST_SPACING_KM, MOST_SPACING_KM);
  double region[4];
  SQ_TRY(choose_region(dataset, options->region_deg, region, job));
  g->step[1] = km / KM_PER_DEGREE;
  g->step[0] = g->step[1] / cos((region[2] + region[3]) / 2 * SQ_RADIAN);
  g->step[2] = 1000 * SQ_CLAMP(km, SQ_LAYER_M / 1000, 1);
  for (size_t axis = 0; axis < 2; axis++) {
    g->first[axis] = region[2 * axis];
    g->size[axis] = SQ_MAX((int)((region[2 * axis + 1] - region[2 * axis]) / g->step[axis]) + 1, 2);
  }
  g->size[2] = planes[0] > 0 ? (int)(1000 * TOP_KM / g->step[2] + 1e-9) + 1 : 0;
  if (!sq_is_in_reach(dataset, g, (sq_window){{0, 0}, {g->size[0], g->size[1]}}))
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "the region %g,%g,%g,%g lies outside the data, whose centre is at longitude "
                   "%.2f and latitude %.2f",
                   region[0], region[1], region[2], region[3], dataset->map.longitude_deg,
                   dataset->map.latitude_deg);
  const double values = (planes[0] * g->size[2] + planes[1]) * g->size[0] * g->size[1];
  if (values > MOST_VALUES)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "it would hold %.3g values, and the limit is 2^34. Choose a wider spacing, a "
                   "smaller region or one time",
                   values);
  return place_axes(&dataset->map, g, job);
}
