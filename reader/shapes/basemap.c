/* The layers of a basemap that need no file, and the order of them all. */
#include "reader/shapes/pen.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The flat faces of the ground lie inside the sphere, so the lines on it are never buried. */
static void draw_ground(sq_map_pen *pen) {
  const double *box = pen->box_deg;
  const int columns = (int)SQ_CLAMP((box[1] - box[0]) * 2, 16, 360),
            rows = (int)SQ_CLAMP((box[3] - box[2]) * 2, 16, 180);
  const double rise_m =
      -pen->options->height_m - 100 - pen->span_km / 2 / pen->options->frame.exaggeration;
  for (int row = 0; pen->options->frame.globe && row < rows; row++) {
    for (int column = 0; column <= columns; column++)
      for (int k = 1; k >= 0; k--)
        sq_pen_put(pen,
                   (sq_place){box[2] + (box[3] - box[2]) * (row + k) / rows,
                              box[0] + (box[1] - box[0]) * column / columns},
                   rise_m);
    sq_pen_lift(pen);
  }
}

static void draw_graticule(sq_map_pen *pen) {
  const double *box = pen->box_deg, km = pen->span_km;
  const int step = km < 500 ? 1 : km < 1200 ? 2 : km < 3000 ? 5 : 10;
  for (int x = step * (int)ceil(box[0] / step); x < box[1]; x += step) {
    sq_pen_draw_to(pen, (sq_place){-80, x});
    sq_pen_draw_to(pen, (sq_place){80, x});
    sq_pen_lift(pen);
    if (box[1] - box[0] < 360)
      sq_pen_label(pen, (sq_place){box[2], x}, 0, 1, "%d°%c", x > 180 ? 360 - x : abs(x),
                   x < 0 || x > 180 ? 'W' : 'E');
  }
  for (int y = step * (int)ceil(fmax(box[2], -80) / step); y <= fmin(box[3], 80); y += step) {
    sq_pen_draw_to(pen, (sq_place){y, box[0]});
    sq_pen_draw_to(pen, (sq_place){y, box[1]});
    sq_pen_lift(pen);
    if (box[1] - box[0] < 360)
      sq_pen_label(pen, (sq_place){y, box[0]}, 0, 1, "%d°%c", abs(y), y < 0 ? 'S' : 'N');
  }
}

/* Among many radars, each gets the one ring to which it measures velocity. */
static void draw_rings(sq_map_pen *pen) {
  static const int alone_km[] = {50, 100, 200, 300, 0}, among_km[] = {230, 0};
  const squall_basemap_options *o = pen->options;
  for (const squall_site *site = o->sites; site < o->sites + o->site_count; site++) {
    const sq_place centre = {site->latitude_deg, site->longitude_deg};
    for (const int *km = o->site_count == 1 ? alone_km : among_km; *km; km++) {
      for (int azimuth_deg = 0; azimuth_deg <= 360; azimuth_deg += 2)
        sq_pen_draw_to(pen, sq_travel(centre, azimuth_deg, *km * 1000.0));
      sq_pen_lift(pen);
      const sq_place south_east = sq_travel(centre, 150, *km * 1000.0);
      if (o->site_count == 1 && sq_pen_reaches(pen, south_east))
        sq_pen_label(pen, south_east, 0, 2, "%d km", *km);
    }
    if (!sq_pen_reaches(pen, centre))
      continue;
    sq_pen_put(pen, centre, 0);
    sq_pen_lift(pen);
    if (o->site_count <= 20)
      sq_pen_label(pen, centre, 0, 1e9, "%s", site->id);
  }
}

/* A mast in the middle of the map, which for one radar is in its cone of silence. */
static void draw_height_scale(sq_map_pen *pen) {
  const double *box = pen->options->box_km;
  const sq_place foot = sq_map_place(&pen->options->frame.map,
                                     (double[]){(box[0] + box[1]) / 2, (box[2] + box[3]) / 2});
  const bool alone = pen->options->site_count == 1 &&
                     sq_pen_reaches(pen, (sq_place){pen->options->sites->latitude_deg,
                                                    pen->options->sites->longitude_deg});
  const sq_place place =
      alone ? (sq_place){pen->options->sites->latitude_deg, pen->options->sites->longitude_deg}
            : foot;
  sq_pen_put(pen, place, 0);
  sq_pen_put(pen, place, 15000 - pen->options->height_m);
  sq_pen_lift(pen);
  for (int km = 5; km <= 15; km += 5) {
    sq_pen_put(pen, place, km * 1000 - pen->options->height_m);
    sq_pen_lift(pen);
    sq_pen_label(pen, place, km * 1000 - pen->options->height_m, 1e8 + km, "%d km", km);
  }
}

squall_status squall_basemap_draw(const squall_basemap_options *options, squall_basemap *map,
                                  squall_job *job) {
  *map = (squall_basemap){0};
  const double *box = options->box_km;
  if (!(box[0] < box[1] && box[2] < box[3] && fmin(box[0], box[2]) > -1e5 &&
        fmax(box[1], box[3]) < 1e5))
    return SQ_FAIL(job, SQUALL_BAD_ARGUMENT,
                   "the region is empty. Give west, east, south and north in km, in that order.");
  sq_map_pen pen = sq_pen_for(options, map);
  for (; pen.layer < SQUALL_LAYER_COUNT; pen.layer++) {
    static void (*const own[SQUALL_LAYER_COUNT])(sq_map_pen *) = {
        draw_ground, draw_graticule, draw_rings, [SQUALL_HEIGHT_SCALE] = draw_height_scale};
    if (options->layers >> pen.layer & 1 && own[pen.layer])
      own[pen.layer](&pen);
    else if (options->layers >> pen.layer & 1)
      sq_draw_natural_earth(&pen, job);
  }
  if (pen.failed)
    squall_basemap_free(map);
  return pen.failed ? SQ_NO_MEMORY(job) : SQUALL_OK;
}

void squall_basemap_free(squall_basemap *map) {
  free(map->points);
  free(map->strokes);
  free(map->labels);
  *map = (squall_basemap){0};
}

void squall_layer_color(squall_layer layer, uint8_t rgb[3]) {
  static const uint8_t colours[SQUALL_LAYER_COUNT][3] = {
      {24, 32, 46},    {58, 66, 82},    {70, 112, 128},  {150, 152, 160},
      {214, 214, 220}, {150, 184, 214}, {230, 230, 230}, {190, 190, 196}};
  memcpy(rgb, colours[layer], sizeof *colours);
}
