/* A track is solid where its cell has been, and dashed where it is going. */
#include "figure/tracks.h"

#include "figure/labels.h"

#include <math.h>

/* Cells keep this many pixels between their labels, and the weaker go without. */
#define CLEARANCE 9.0

/* Adds the heads of a track's pins to the path, from one time to another. */
static void trace_track(const sq_labels *labels, const sq_subject *subject, const sq_tracks *tracks,
                        int track, int64_t from_ms, int64_t to_ms) {
  cairo_t *cairo = labels->canvas->cairo;
  cairo_new_path(cairo);
  for (size_t i = 0; i < tracks->tracks[track - 1].count; i++) {
    const int64_t time_ms = sq_cell_of(tracks, track, i)->time_ms;
    if (time_ms < from_ms || time_ms > to_ms)
      continue;
    double at[2];
    if (sq_pixel_at(labels->lens, sq_pin_at(tracks, track, time_ms, &subject->frame).head, at) &&
        fabs(at[0]) + fabs(at[1]) < 1e5)
      cairo_line_to(cairo, at[0], at[1]);
    else
      cairo_new_sub_path(cairo);
  }
}

static void draw_track(const sq_labels *labels, const sq_subject *subject, const sq_tracks *tracks,
                       int track, uint32_t colour) {
  const sq_canvas *canvas = labels->canvas;
  for (int ahead = 0; ahead < 2; ahead++) {
    trace_track(labels, subject, tracks, track, ahead ? subject->time_ms : 0,
                ahead ? INT64_MAX : subject->time_ms);
    cairo_set_dash(canvas->cairo, (double[]){4 * canvas->scale}, ahead, 0);
    for (int pass = 0; pass < 2; pass++) {
      sq_set_colour(canvas, pass ? colour : canvas->theme->halo, pass ? 1 : 0.7);
      cairo_set_line_width(canvas->cairo, (pass ? 1.6 : 3.4) * canvas->scale);
      cairo_stroke_preserve(canvas->cairo);
    }
  }
  cairo_new_path(canvas->cairo);
  cairo_set_dash(canvas->cairo, NULL, 0, 0);
}

/* The label stands on a plate above the head of the pin, clear of the line. */
static void draw_label(sq_labels *labels, sq_type type, const double head[3], const char *text) {
  const sq_canvas *canvas = labels->canvas;
  double at[2];
  if (!sq_pixel_at(labels->lens, head, at) || fabs(at[0]) + fabs(at[1]) > 1e5)
    return;
  sq_draw_dot(canvas, at, 2.6, type.colour);
  const double baseline = at[1] - 16 * canvas->scale;
  const sq_rectangle size = sq_measure_text(canvas, type, 0, baseline, text);
  const double left = at[0] - (size.right - size.left) / 2;
  const sq_rectangle box = sq_measure_text(canvas, type, left, baseline, text);
  if (!sq_has_room(labels, box, CLEARANCE * canvas->scale))
    return;
  sq_draw_plate(canvas, box, 3);
  sq_draw_text(canvas, type, left, baseline, text);
  sq_reserve_space(labels, box);
}

void sq_draw_tracks(const sq_sheet *sheet, const sq_subject *subject, const sq_tracks *tracks,
                    int picked, bool others, sq_rectangle legend) {
  size_t count;
  const sq_cell *cells = sq_cells_at(tracks, subject->time_ms, &count);
  if (!cells)
    return;
  const sq_lens lens = sq_lens_of(sheet, subject->frame.globe, 0);
  sq_canvas canvas = sq_canvas_open(sheet);
  sq_labels labels = {&canvas, &lens, .count = 0};
  const uint32_t colours[2] = {canvas.theme->text, sheet->light ? 0x9A5B00 : SQ_PICKED_COLOUR};
  sq_reserve_space(&labels, legend);
  for (size_t i = 0; i < count; i++)
    if (cells[i].track == picked || (others && sq_is_notable(tracks, cells[i].track)))
      draw_track(&labels, subject, tracks, cells[i].track, colours[cells[i].track == picked]);
  for (int own = 1; own >= 0; own--) {
    for (const sq_cell *cell = cells; cell < cells + count; cell++)
      if (own ? cell->track == picked
              : others && cell->track != picked && sq_is_notable(tracks, cell->track))
        draw_label(&labels, (sq_type){own ? 14 : 12, own, colours[own]},
                   sq_pin_at(tracks, cell->track, subject->time_ms, &subject->frame).head,
                   sq_label_of(cell, own).text);
    /* A caption is seldom as wide as it may be, so the picked cell's label has taken its chance. */
    sq_reserve_caption(&labels, subject);
  }
  sq_canvas_close(&canvas);
}
