/* Reads each kind of shape into a basemap of its own. */
#include "figure/geography.h"

#include "reader/shapes/pen.h"

#include <stdlib.h>
#include <string.h>

/* The disc reaches this far past all that the radars cover, so that a tilted view seldom shows its
 * rim. */
#define MARGIN_KM 550.0

/* A disc of a larger radius gives way to the world, up to this latitude. */
#define MOST_RADIUS_KM 3000.0
#define WORLD_LATITUDE_DEG 84.0

/* Labels are thinned for each view, so there can be all the towns that Natural Earth has. */
enum { MOST_TOWNS = 8000 };

void sq_geography_free(sq_geography *geography) {
  for (int kind = 0; geography && kind < SQ_MAP_COUNT; kind++)
    squall_basemap_free(&geography->maps[kind]);
  free(geography);
}

typedef struct {
  const sq_geography_options *options;
  squall_basemap_options basemap;
  sq_geography *made;
} reading;

static squall_status read_map(const reading *r, sq_map_kind kind, squall_job *job) {
  static const unsigned layers[SQ_MAP_COUNT] = {[SQ_LAND] = 1U << SQUALL_GROUND,
                                                [SQ_BORDERS] =
                                                    1U << SQUALL_STATES | 1U << SQUALL_COUNTRIES,
                                                [SQ_TOWNS] = 1U << SQUALL_CITIES};
  sq_map_pen pen = sq_pen_for(&r->basemap, &r->made->maps[kind]);
  pen.most_cities = MOST_TOWNS;
  pen.by_people = true;
  /* The disc is wider than any view of a storm, so its shapes are read as for a small map. */
  pen.span_km = fmin(pen.span_km / 2, 2500);
  for (int i = 0; kind == SQ_USER_SHAPES && i < r->options->shapefile_count; i++)
    SQ_TRY(sq_draw_shapefile(&pen, r->options->shapefiles[i], job));
  for (pen.layer = 0; pen.layer < SQUALL_LAYER_COUNT; pen.layer++)
    if (layers[kind] >> pen.layer & 1)
      sq_draw_natural_earth(&pen, job);
  return pen.failed ? SQ_NO_MEMORY(job) : SQUALL_OK;
}

static void set_box(sq_geography *g) {
  g->world = g->radius_km > MOST_RADIUS_KM;
  const squall_map *map = &g->frame.map;
  const double middle_deg = sq_is_pacific(map) ? copysign(180, map->longitude_deg) : 0;
  for (int end = 0; end < 2; end++) {
    const double way = end ? 1 : -1;
    double corner[2] = {g->centre_km[0] + way * g->radius_km, g->centre_km[1] + way * g->radius_km};
    if (g->world)
      sq_map_project_whole(map, (sq_place){way * WORLD_LATITUDE_DEG, middle_deg + way * 179.99},
                           corner);
    g->box_km[end] = corner[0];
    g->box_km[2 + end] = corner[1];
  }
}

double sq_ground_height_m(const squall_dataset_info *dataset) {
  double height_m = INFINITY;
  for (int i = 0; i < dataset->site_count; i++)
    height_m = fmin(height_m, fmax(dataset->sites[i].height_m, 0));
  return height_m;
}

squall_status sq_geography_read(const sq_geography_options *options, sq_geography **geography,
                                squall_job *job) {
  sq_geography *made = *geography = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  const squall_dataset_info *info = &options->dataset;
  const double *covered = info->coverage_km;
  *made = (sq_geography){options->frame,
                         sq_ground_height_m(info),
                         {(covered[0] + covered[1]) / 2, (covered[2] + covered[3]) / 2},
                         hypot(covered[1] - covered[0], covered[3] - covered[2]) / 2 + MARGIN_KM,
                         .maps = {{0}}};
  reading r = {
      options, {options->frame, .height_m = made->height_m, .folder = options->folder}, made};
  set_box(made);
  memcpy(r.basemap.box_km, made->box_km, sizeof made->box_km);
  squall_status status = SQUALL_OK;
  for (int kind = 0; status == SQUALL_OK && kind < SQ_MAP_COUNT; kind++)
    status = read_map(&r, (sq_map_kind)kind, job);
  if (status != SQUALL_OK) {
    sq_geography_free(made);
    *geography = NULL;
  }
  return status;
}
