/* A track is solid where its cell has been, and dashed where it is going. */
#include "figure/tracks.h"

#include "figure/labels.h"

#include <math.h>

/* Cells keep this many pixels between their labels, and the weaker go without. */
#define CLEARANCE 9.0

/* The long label of the picked cell stands well clear, since from above it would hide the core. */
#define RISE 16.0
#define PICKED_RISE 64.0

/* Cairo fails far outside its canvas. */
static bool find_pixel(const sq_labels *labels, const double point[3], double at[2]) {
  return sq_pixel_at(labels->lens, point, at) && fabs(at[0]) + fabs(at[1]) < 1e5;
}

static void draw_line(const sq_labels *labels, const double (*points)[3], size_t count, bool dashed,
                      uint32_t colour) {
  const sq_canvas *canvas = labels->canvas;
  for (size_t i = 0; i < count; i++) {
    double at[2];
    if (find_pixel(labels, points[i], at))
      cairo_line_to(canvas->cairo, at[0], at[1]);
    else
      cairo_new_sub_path(canvas->cairo);
  }
  for (int pass = 0; pass < 2; pass++) {
    cairo_set_dash(canvas->cairo, (double[]){4 * canvas->scale}, dashed && pass, 0);
    sq_set_colour(canvas, pass ? colour : canvas->theme->halo, pass ? 1 : 0.7);
    cairo_set_line_width(canvas->cairo, (pass ? 1.6 : 3.4) * canvas->scale);
    cairo_stroke_preserve(canvas->cairo);
  }
  cairo_new_path(canvas->cairo);
  cairo_set_dash(canvas->cairo, NULL, 0, 0);
}

/* The label stands on a plate `rise` pixels above the head of the pin. */
static void draw_label(sq_labels *labels, sq_type type, double rise, const double head[3],
                       const char *text) {
  const sq_canvas *canvas = labels->canvas;
  double at[2];
  if (!find_pixel(labels, head, at))
    return;
  sq_draw_dot(canvas, at, 2.6, type.colour);
  const double baseline = at[1] - rise * canvas->scale;
  const sq_rectangle size = sq_measure_text(canvas, type, 0, baseline, text);
  const double left = at[0] - (size.right - size.left) / 2;
  const sq_rectangle box = sq_measure_text(canvas, type, left, baseline, text);
  if (!sq_has_room(labels, box, CLEARANCE * canvas->scale))
    return;
  cairo_move_to(canvas->cairo, at[0], at[1]);
  cairo_line_to(canvas->cairo, at[0], box.bottom);
  sq_set_colour(canvas, type.colour, 0.8);
  cairo_set_line_width(canvas->cairo, canvas->scale);
  cairo_stroke(canvas->cairo);
  sq_draw_plate(canvas, box, 3);
  sq_draw_text(canvas, type, left, baseline, text);
  sq_reserve_space(labels, box);
}

void sq_draw_tracks(const sq_sheet *sheet, const sq_marks *marks, bool globe, sq_rectangle legend) {
  const sq_lens lens = sq_lens_of(sheet, globe, 0);
  sq_canvas canvas = sq_canvas_open(sheet);
  sq_labels labels = {&canvas, &lens, .count = 0};
  const uint32_t colours[2] = {canvas.theme->text, sheet->light ? 0x9A5B00 : 0xFFD24D};
  sq_reserve_space(&labels, legend);
  for (size_t i = marks->count; i-- > 0;) {
    const sq_mark *m = &marks->marks[i];
    const double(*points)[3] = (const double(*)[3])marks->points + m->first;
    draw_line(&labels, points, m->now + 1, false, colours[m->picked]);
    draw_line(&labels, points + m->now, m->count - m->now, true, colours[m->picked]);
  }
  for (size_t i = 0; i < marks->count; i++) {
    const sq_mark *m = &marks->marks[i];
    /* A caption is seldom as wide as it may be, so the picked cell's label takes its chance. */
    if (i == marks->marks->picked)
      sq_reserve_caption(&labels);
    draw_label(&labels, (sq_type){m->picked ? 14 : 12, m->picked, colours[m->picked]},
               m->picked ? PICKED_RISE : RISE, marks->points[m->first + m->now], m->label);
  }
  sq_canvas_close(&canvas);
}
