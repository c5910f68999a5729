/* Draws the ground from the bottom up: water, land, lines, the fade at its rim, and labels. */
#include "figure/radars.h"

#include "base/base.h"
#include "geo/globe.h"

#include <string.h>

/* The ground starts to fade at this fraction of its radius. The fade is found at every CELL-th
 * pixel. */
#define FADE_FROM 0.6
enum { CELL = 8 };

/* Towns keep this many pixels between their labels, which leaves the picture to the storms. */
#define TOWN_CLEARANCE 46.0

static void draw_water(const sq_canvas *canvas, const sq_lens *lens, const sq_geography *g) {
  const double *b = g->box_km, z = lens->ground;
  if (g->frame.globe)
    sq_trace_limb(lens, canvas->cairo);
  else
    sq_trace_ring(
        lens, canvas->cairo,
        (const double[4][3]){{b[0], b[2], z}, {b[1], b[2], z}, {b[1], b[3], z}, {b[0], b[3], z}},
        4);
  sq_set_colour(canvas, canvas->theme->water, 1);
  cairo_fill(canvas->cairo);
}

static void draw_land(const sq_canvas *canvas, const sq_lens *lens, const squall_basemap *land) {
  for (const squall_stroke *s = land->strokes; s < land->strokes + land->stroke_count; s++)
    sq_trace_ring(lens, canvas->cairo, (const double(*)[3])land->points + s->first, s->count);
  cairo_set_fill_rule(canvas->cairo, CAIRO_FILL_RULE_EVEN_ODD);
  sq_set_colour(canvas, canvas->theme->land, 1);
  cairo_fill(canvas->cairo);
}

/* Draws the strokes of one layer. A stroke of one point is a dot. */
static void draw_lines(const sq_canvas *canvas, const sq_lens *lens, const squall_basemap *map,
                       squall_layer layer, uint32_t colour, double width) {
  for (const squall_stroke *s = map->strokes; s < map->strokes + map->stroke_count; s++) {
    double at[2];
    if (s->layer == layer && s->count > 1)
      sq_trace_line(lens, canvas->cairo, (const double(*)[3])map->points + s->first, s->count);
    else if (s->layer == layer && sq_pixel_at(lens, map->points[s->first], at) &&
             fabs(at[0]) + fabs(at[1]) < 1e5)
      cairo_rectangle(canvas->cairo, at[0] - canvas->scale, at[1] - canvas->scale,
                      2 * canvas->scale, 2 * canvas->scale);
  }
  sq_set_colour(canvas, colour, 1);
  cairo_set_line_width(canvas->cairo, width * canvas->scale);
  cairo_set_line_join(canvas->cairo, CAIRO_LINE_JOIN_BEVEL);
  cairo_stroke(canvas->cairo);
}

/* Returns the opacity of the ground at a point of the frame. */
static double opacity_at(const sq_geography *g, const double point[3]) {
  if (g->world)
    return 1;
  double xy[2] = {point[0], point[1]};
  if (g->frame.globe) {
    const sq_place place = sq_globe_under(&g->frame.map, point);
    squall_map_project(&g->frame.map, SQ_CLAMP(place.latitude_deg, -85, 85), place.longitude_deg,
                       xy);
  }
  const double r = hypot(xy[0] - g->centre_km[0], xy[1] - g->centre_km[1]) / g->radius_km;
  const double x = SQ_CLAMP((0.97 - r) / (0.97 - FADE_FROM), 0, 1);
  return x * x * (3 - 2 * x);
}

/* Multiplies one cell of pixels by an opacity that is bilinear between its four corners. */
static void fade_cell(const sq_sheet *sheet, int left, int bottom, const float *below,
                      const float *above) {
  const int width = sheet->view.width;
  for (int y = SQ_MAX(bottom, 0); y < SQ_MIN(bottom + CELL, sheet->view.height); y++) {
    const float up = (float)(y - bottom) / CELL, from = below[0] + (above[0] - below[0]) * up,
                rate = (below[1] + (above[1] - below[1]) * up - from) / CELL;
    for (int x = SQ_MAX(left, 0); x < SQ_MIN(left + CELL, width); x++) {
      const unsigned gain = (unsigned)(256 * (from + rate * (float)(x - left)));
      uint8_t *pixel = sheet->rgba + 4 * ((size_t)y * width + x);
      for (int k = 0; k < 4; k++)
        pixel[k] = (uint8_t)((pixel[k] * gain + 128) >> 8);
    }
  }
}

static void fade_rim(const sq_sheet *sheet, const sq_lens *lens, const sq_geography *g) {
  float rows[2][SQUALL_MAX_IMAGE_SIDE / CELL + 3];
  /* The cells are in step with the whole figure, so that its parts agree. */
  const int left = -(sheet->offset[0] % CELL), bottom = -(sheet->offset[1] % CELL);
  const int columns = (sheet->view.width - left - 1) / CELL + 1;
  for (int row = 0, y = bottom; y < sheet->view.height + CELL; row++, y += CELL) {
    float *above = rows[row % 2], *below = rows[1 - row % 2];
    for (int i = 0; i <= columns; i++) {
      double point[3];
      const double pixel[2] = {sheet->offset[0] + left + i * CELL,
                               sheet->whole[1] - sheet->offset[1] - y};
      above[i] = sq_ground_under(lens, pixel, point) ? (float)opacity_at(g, point) : 0;
    }
    for (int i = 0; row > 0 && i < columns; i++)
      if (below[i] + below[i + 1] + above[i] + above[i + 1] < 4)
        fade_cell(sheet, left + i * CELL, y - CELL, below + i, above + i);
  }
}

/* The farther off a town is seen, the more people it needs to be named: a village where a pixel is
 * a kilometre, and a city of 200,000 where a continent is in view. */
static bool is_large_enough(const sq_labels *labels, const squall_label *town) {
  const double *x = labels->lens->rows[0], *w = labels->lens->rows[2], *at = town->at;
  double pixel[2];
  if (!sq_pixel_at(labels->lens, at, pixel))
    return false;
  const double depth = w[0] * at[0] + w[1] * at[1] + w[2] * at[2] + w[3];
  const double focal =
      hypot(hypot(x[0] - pixel[0] * w[0], x[1] - pixel[0] * w[1]), x[2] - pixel[0] * w[2]);
  return town->priority > 4000 * pow(labels->canvas->scale * depth / focal, 2);
}

static void draw_towns(sq_labels *labels, const sq_geography *g, uint32_t colour) {
  const squall_basemap *towns = &g->maps[SQ_TOWNS];
  const sq_label_style style = {{12, false, colour}, 1.8, TOWN_CLEARANCE};
  /* Only towns keep so far apart. The labels before them are shrunk by the difference. */
  const double shrink = (TOWN_CLEARANCE - 5) * labels->canvas->scale;
  for (sq_rectangle *t = labels->taken; t < labels->taken + labels->count; t++)
    *t = (sq_rectangle){t->left + shrink, t->top + shrink, t->right - shrink, t->bottom - shrink};
  for (const squall_label *t = towns->labels; t < towns->labels + towns->label_count; t++)
    if (is_large_enough(labels, t) && opacity_at(g, t->at) > 0.6)
      sq_place_label(labels, style, t->at, t->text);
}

/* The ends have the letters that the section's chart gives them. */
static void draw_section_line(sq_labels *labels, const sq_geography *g, const double ends[4]) {
  enum { POINTS = 65 };
  const sq_place from = {ends[0], ends[1]};
  double offset_m[2], points[POINTS][3];
  sq_offset_to(from, (sq_place){ends[2], ends[3]}, offset_m);
  for (int i = 0; i < POINTS; i++) {
    const sq_place at = sq_travel(from, atan2(offset_m[0], offset_m[1]) / SQ_RADIAN,
                                  hypot(offset_m[0], offset_m[1]) * i / (POINTS - 1));
    squall_frame_place(&g->frame, at.latitude_deg, at.longitude_deg, g->height_m, points[i]);
  }
  const sq_canvas *canvas = labels->canvas;
  for (int pass = 0; pass < 2; pass++) {
    sq_trace_line(labels->lens, canvas->cairo, (const double(*)[3])points, POINTS);
    sq_set_colour(canvas, pass ? canvas->theme->text : canvas->theme->halo, 1);
    cairo_set_line_width(canvas->cairo, (pass ? 1.6 : 3.6) * canvas->scale);
    cairo_stroke(canvas->cairo);
  }
  const sq_label_style style = {{15, true, canvas->theme->text}, 4, 0};
  sq_place_label(labels, style, points[0], "A");
  sq_place_label(labels, style, points[POINTS - 1], "B");
}

static sq_lens lens_for(const sq_sheet *sheet, const sq_geography *g) {
  return sq_lens_of(sheet, g->frame.globe, g->height_m / 1000 * g->frame.exaggeration);
}

void sq_crop_ground(const sq_sheet *sheet, const sq_geography *geography, const double box[6]) {
  const sq_lens lens = lens_for(sheet, geography);
  for (int y = 0; y < sheet->view.height; y++)
    for (int x = 0; x < sheet->view.width; x++) {
      double point[3];
      const double pixel[2] = {sheet->offset[0] + x + 0.5,
                               sheet->whole[1] - sheet->offset[1] - y - 0.5};
      bool inside = sq_ground_under(&lens, pixel, point);
      for (size_t axis = 0; axis < 3; axis++)
        inside &= point[axis] >= box[2 * axis] && point[axis] < box[2 * axis + 1];
      if (!inside)
        memset(sheet->rgba + 4 * ((size_t)y * sheet->view.width + x), 0, 4);
    }
}

void sq_draw_ground(const sq_sheet *sheet, const sq_geography *geography, const sq_subject *subject,
                    const sq_rectangle *taken, int taken_count) {
  memset(sheet->rgba, 0, 4 * (size_t)sheet->view.width * (size_t)sheet->view.height);
  const sq_lens lens = lens_for(sheet, geography);
  if (!sq_lens_sees_ground(&lens))
    return;
  sq_canvas canvas = sq_canvas_open(sheet);
  const sq_theme *theme = canvas.theme;
  const squall_basemap *maps = geography->maps;
  if (subject->parts & SQ_PART_LAND) {
    draw_water(&canvas, &lens, geography);
    draw_land(&canvas, &lens, &maps[SQ_LAND]);
  }
  draw_lines(&canvas, &lens, &maps[SQ_USER_SHAPES], SQUALL_STATES, theme->user_shape, 0.8);
  if (subject->parts & SQ_PART_BORDERS) {
    draw_lines(&canvas, &lens, &maps[SQ_BORDERS], SQUALL_STATES, theme->state, 0.9);
    draw_lines(&canvas, &lens, &maps[SQ_BORDERS], SQUALL_COUNTRIES, theme->country, 1.1);
  }
  cairo_surface_flush(cairo_get_target(canvas.cairo));
  if (!geography->world)
    fade_rim(sheet, &lens, geography);
  cairo_surface_mark_dirty(cairo_get_target(canvas.cairo));
  sq_labels labels = {&canvas, &lens, .count = 0};
  for (int i = 0; i < taken_count; i++)
    sq_reserve_space(&labels, taken[i]);
  if (subject->parts & SQ_PART_CAPTION)
    sq_reserve_caption(&labels);
  if (subject->section_ends)
    draw_section_line(&labels, geography, subject->section_ends);
  sq_draw_radars(&labels, geography, subject);
  if (subject->parts & SQ_PART_TOWNS)
    draw_towns(&labels, geography, subject->plan ? theme->text : theme->quiet_text);
  sq_canvas_close(&canvas);
}
