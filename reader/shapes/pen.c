/* Clips each segment, drops the points that no view of the box would show, and bends long lines. */
#include "reader/shapes/pen.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* Gives the pen a box that runs on past 180 degrees, and stops just short of Greenwich. */
static void span_date_line(sq_map_pen *pen, double west_deg, double east_deg) {
  const double turn_deg = pen->options->frame.map.longitude_deg < 0 ? 360 : 0;
  pen->box_deg[0] = fmax(west_deg + turn_deg, 1);
  pen->box_deg[1] = fmin(east_deg + turn_deg, 359);
  pen->eastward = true;
}

sq_map_pen sq_pen_for(const squall_basemap_options *options, squall_basemap *map) {
  *map = (squall_basemap){0};
  const double *box = options->box_km;
  const sq_place low = sq_map_place(&options->frame.map, (double[]){box[0], box[2]}),
                 high = sq_map_place(&options->frame.map, (double[]){box[1], box[3]});
  sq_map_pen pen = {options, map,
                    .box_deg = {fmax(low.longitude_deg, -180), fmin(high.longitude_deg, 180),
                                low.latitude_deg, high.latitude_deg},
                    .most_cities = 40, .span_km = fmax(box[1] - box[0], box[3] - box[2])};
  if (options->frame.globe && pen.span_km > 2500)
    memcpy(pen.box_deg, (double[]){-180, 180, -90, 90}, sizeof pen.box_deg);
  else if (sq_is_pacific(&options->frame.map))
    span_date_line(&pen, low.longitude_deg, high.longitude_deg);
  return pen;
}

void sq_pen_put(sq_map_pen *pen, sq_place place, double rise_m) {
  squall_basemap *m = pen->map;
  pen->failed = pen->failed || !SQ_RESERVE(m->points, pen->capacities[0], m->point_count + 1) ||
                !SQ_RESERVE(m->strokes, pen->capacities[1], m->stroke_count + 1);
  if (pen->failed)
    return;
  if (!pen->down)
    m->strokes[m->stroke_count++] = (squall_stroke){pen->layer, m->point_count, 0};
  m->strokes[m->stroke_count - 1].count++;
  squall_frame_place(&pen->options->frame, place.latitude_deg, place.longitude_deg,
                     pen->options->height_m + rise_m, m->points[m->point_count++]);
  pen->down = true;
  pen->drawn = place;
}

static sq_place between(sq_place a, sq_place b, double fraction) {
  return (sq_place){a.latitude_deg + fraction * (b.latitude_deg - a.latitude_deg),
                    a.longitude_deg + fraction * (b.longitude_deg - a.longitude_deg)};
}

static void extend(sq_map_pen *pen, sq_place to, bool must) {
  const sq_place from = pen->drawn;
  const double degrees =
      fmax(fabs(to.latitude_deg - from.latitude_deg), fabs(to.longitude_deg - from.longitude_deg));
  const int parts = must || degrees * 111 > pen->span_km / 4000 ? (int)(degrees / 0.5) + 1 : 0;
  for (int i = 1; i <= parts; i++)
    sq_pen_put(pen, between(from, to, (double)i / parts), 0);
}

void sq_pen_lift(sq_map_pen *pen) {
  if (pen->down && pen->has_place)
    extend(pen, pen->place, true);
  pen->down = pen->has_place = false;
}

static sq_place in_pen_terms(const sq_map_pen *pen, sq_place place) {
  place.longitude_deg += pen->eastward && place.longitude_deg < 0 ? 360 : 0;
  return place;
}

bool sq_pen_reaches(const sq_map_pen *pen, sq_place place) {
  place = in_pen_terms(pen, place);
  const double *box = pen->box_deg;
  return place.longitude_deg >= box[0] && place.longitude_deg <= box[1] &&
         place.latitude_deg >= box[2] && place.latitude_deg <= box[3];
}

void sq_pen_draw_to(sq_map_pen *pen, sq_place place) {
  place = in_pen_terms(pen, place);
  if (pen->eastward && pen->has_place &&
      fabs(place.longitude_deg - pen->place.longitude_deg) > 180 &&
      !sq_pen_reaches(pen, place)) /* the line crosses Greenwich */
    sq_pen_lift(pen);
  const sq_place from = pen->has_place ? pen->place : place;
  const double start[2] = {from.longitude_deg, from.latitude_deg};
  const double way[2] = {place.longitude_deg - start[0], place.latitude_deg - start[1]};
  double in = 0, out = pen->has_place ? 1 : 0;
  for (size_t axis = 0; axis < 2; axis++) {
    const double per = 1 / (way[axis] != 0 ? way[axis] : 1e-30);
    const double a = (pen->box_deg[2 * axis] - start[axis]) * per,
                 b = (pen->box_deg[2 * axis + 1] - start[axis]) * per;
    in = fmax(in, fmin(a, b));
    out = fmin(out, fmax(a, b));
  }
  if (in < out && !pen->down)
    sq_pen_put(pen, between(from, place, in), 0);
  if (in < out)
    extend(pen, between(from, place, out), out < 1);
  pen->down = pen->down && in < out && out == 1;
  pen->place = place;
  pen->has_place = true;
}

void sq_pen_ring(sq_map_pen *pen, const double *longitudes, const double *latitudes, int count) {
  const double *box = pen->box_deg;
  /* Across the date line, a ring of the western hemisphere is met a turn farther east. */
  for (int turn_deg = 0; turn_deg <= (pen->eastward ? 360 : 0); turn_deg += 360) {
    int last_sides = 0;
    for (int i = 0; i < count; i++) {
      const sq_place place = {SQ_CLAMP(latitudes[i], box[2], box[3]),
                              SQ_CLAMP(longitudes[i] + turn_deg, box[0], box[1])};
      const int sides = (place.longitude_deg == box[0]) | (place.longitude_deg == box[1]) << 1 |
                        (place.latitude_deg == box[2]) << 2 | (place.latitude_deg == box[3]) << 3;
      if (i == 0)
        sq_pen_put(pen, place, 0);
      /* Along one side of the box, only the ends of a run matter. */
      if (sides != last_sides && last_sides != 0)
        extend(pen, pen->place, true);
      if (sides != last_sides || sides == 0)
        extend(pen, place, sides != last_sides);
      pen->place = place;
      last_sides = sides;
    }
    pen->has_place = count > 0;
    sq_pen_lift(pen);
  }
}

void sq_pen_label(sq_map_pen *pen, sq_place place, double rise_m, double priority,
                  const char *format, ...) {
  squall_basemap *m = pen->map;
  pen->failed = pen->failed || !SQ_RESERVE(m->labels, pen->capacities[2], m->label_count + 1);
  if (pen->failed)
    return;
  squall_label *label = &m->labels[m->label_count++];
  label->priority = priority;
  squall_frame_place(&pen->options->frame, place.latitude_deg, place.longitude_deg,
                     pen->options->height_m + rise_m, label->at);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(label->text, sizeof label->text, format, arguments);
  va_end(arguments);
}
