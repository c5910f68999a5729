/* The plot is filled pixel by pixel. Cairo then draws the axes, the beams and the words over it. */
#include "figure/chart.h"

#include "figure/canvas.h"
#include "figure/paint.h"
#include "figure/words.h"
#include "geo/geodesy.h"

#include <stdio.h>
#include <string.h>

typedef struct {
  sq_rectangle box;
  double length_km, top_km;
} plot_area;

/* The margins leave room for the heading, the legend, the ticks and the note. */
static plot_area area_of(const sq_sheet *sheet, const sq_section *section) {
  const double s = sq_scale_of(sheet), left = round(62 * s), top = round(84 * s);
  return (plot_area){{left, top, fmax(round(sheet->whole[0] - 112 * s), left + 1),
                      fmax(round(sheet->whole[1] - 76 * s), top + 1)},
                     section->length_km,
                     sq_section_top_km(section)};
}

static double x_of(const plot_area *a, double distance_km) {
  return a->box.left + (a->box.right - a->box.left) * distance_km / a->length_km;
}

static double y_of(const plot_area *a, double height_km) {
  return a->box.bottom - (a->box.bottom - a->box.top) * height_km / a->top_km;
}

static bool point_at(const plot_area *a, const double pixel[2], double point_km[2]) {
  point_km[0] = (pixel[0] - a->box.left) / (a->box.right - a->box.left) * a->length_km;
  point_km[1] = (a->box.bottom - pixel[1]) / (a->box.bottom - a->box.top) * a->top_km;
  return point_km[0] >= 0 && point_km[0] <= a->length_km && point_km[1] >= 0 &&
         point_km[1] <= a->top_km;
}

bool sq_chart_point(const sq_sheet *sheet, const sq_section *section, const double pixel[2],
                    double point_km[2]) {
  const plot_area area = area_of(sheet, section);
  return point_at(&area, pixel, point_km);
}

static void fill_plot(const sq_sheet *sheet, const plot_area *area, const sq_section *section,
                      const squall_transfer *colors) {
  /* These are for clear air, unknown air and its hatching, on a dark and on a light background. */
  static const float greys[2][3][3] = {
      {{0.05F, 0.06F, 0.09F}, {0.22F, 0.24F, 0.27F}, {0.31F, 0.33F, 0.36F}},
      {{1, 1, 1}, {0.87F, 0.87F, 0.87F}, {0.74F, 0.74F, 0.74F}}};
  const int period = (int)lround(8 * sq_scale_of(sheet));
  uint8_t *pixel = sheet->rgba;
  for (int y = sheet->offset[1]; y < sheet->offset[1] + sheet->view.height; y++)
    for (int x = sheet->offset[0]; x < sheet->offset[0] + sheet->view.width; x++, pixel += 4) {
      double at[2];
      if (!point_at(area, (double[]){x + 0.5, sheet->whole[1] - y - 0.5}, at))
        continue;
      const sq_reading reading = sq_section_at(section, at[0], at[1]);
      const float *colour =
          reading.state == SQUALL_ECHO ? sq_colour_of(section->field, colors, reading.value) : NULL;
      if (!colour)
        colour = greys[sheet->light]
                      [reading.state != SQUALL_UNKNOWN ? 0 : 1 + sq_is_on_hatching(x, y, period)];
      for (int k = 0; k < 4; k++)
        pixel[k] = k < 3 ? (uint8_t)(255 * colour[k] + 0.5F) : 255;
    }
}

/* `align` is 0 to start the text at `x`, 0.5 to centre it there, and 1 to end it there. */
static void write_at(const sq_canvas *canvas, sq_type type, double x, double y, double align,
                     const char *text) {
  sq_draw_text(canvas, type, x - align * sq_measure_text(canvas, type, 0, 0, text).right, y, text);
}

static void rule(const sq_canvas *canvas, sq_rectangle line, double opacity) {
  const double width = fmax(round(canvas->scale), 1);
  sq_set_colour(canvas, canvas->theme->quiet_text, opacity);
  cairo_rectangle(canvas->cairo, round(line.left - width / 2), round(line.top - width / 2),
                  round(line.right - line.left) + width, round(line.bottom - line.top) + width);
  cairo_fill(canvas->cairo);
}

static void draw_axes(const sq_canvas *canvas, const plot_area *area) {
  const double s = canvas->scale;
  const sq_rectangle b = area->box;
  const sq_type type = {12.5, false, canvas->theme->text};
  double ticks[SQ_MOST_TICKS];
  char text[32];
  for (int i = sq_find_ticks(0, area->length_km, ticks); i-- > 0;) {
    const double x = x_of(area, ticks[i]);
    rule(canvas, (sq_rectangle){x, b.top, x, b.bottom}, 0.13);
    rule(canvas, (sq_rectangle){x, b.bottom, x, b.bottom + 4 * s}, 1);
    snprintf(text, sizeof text, "%g", ticks[i]);
    write_at(canvas, type, x, b.bottom + 19 * s, 0.5, text);
  }
  const int count = sq_find_ticks(0, area->top_km, ticks);
  const int stride = b.bottom - b.top < 16 * s * count ? 2 : 1;
  for (int i = 0; i < count; i += stride) {
    const double y = y_of(area, ticks[i]);
    rule(canvas, (sq_rectangle){b.left, y, b.right, y}, 0.13);
    rule(canvas, (sq_rectangle){b.left - 4 * s, y, b.left, y}, 1);
    snprintf(text, sizeof text, "%g", ticks[i]);
    write_at(canvas, type, b.left - 8 * s, y + 4.5 * s, 1, text);
  }
  rule(canvas, (sq_rectangle){b.left, b.top, b.left, b.bottom}, 1);
  rule(canvas, (sq_rectangle){b.left, b.bottom, b.right, b.bottom}, 1);
  write_at(canvas, type, (b.left + b.right) / 2, b.bottom + 38 * s, 0.5, "Distance from A (km)");
  cairo_save(canvas->cairo);
  cairo_translate(canvas->cairo, round(b.left - 36 * s), round((b.top + b.bottom) / 2));
  cairo_rotate(canvas->cairo, -M_PI_2);
  write_at(canvas, type, 0, 0, 0.5, "km above sea level");
  cairo_restore(canvas->cairo);
}

static void name_ends(const sq_canvas *canvas, const plot_area *area, const sq_section *section) {
  const sq_type type = {12.5, true, canvas->theme->text};
  const bool roomy = area->box.right - area->box.left > 520 * canvas->scale;
  for (int end = 0; end < 2; end++) {
    char text[100];
    snprintf(text, sizeof text, "%c  %s", 'A' + end,
             roomy ? sq_place_in_words(section->ends[end]).text : "");
    write_at(canvas, type, end ? area->box.right : area->box.left,
             area->box.bottom + 38 * canvas->scale, end, text);
  }
}

static void draw_beams(const sq_canvas *canvas, const plot_area *area, const sq_chart *chart) {
  enum { POINTS = 241 };
  const squall_site *site = &chart->beams->site;
  double ground_m[POINTS], taken_y = INFINITY;
  for (int i = 0; i < POINTS; i++) {
    double place[2], offset_m[2];
    sq_section_place(chart->section, area->length_km * i / (POINTS - 1), place);
    sq_offset_to((sq_place){site->latitude_deg, site->longitude_deg},
                 (sq_place){place[0], place[1]}, offset_m);
    ground_m[i] = hypot(offset_m[0], offset_m[1]);
  }
  const int far = ground_m[0] > ground_m[POINTS - 1] ? 0 : POINTS - 1;
  const sq_rectangle b = area->box;
  cairo_save(canvas->cairo);
  cairo_rectangle(canvas->cairo, b.left, b.top, b.right - b.left, b.bottom - b.top);
  cairo_clip(canvas->cairo);
  cairo_set_line_width(canvas->cairo, canvas->scale);
  for (const sq_visit *v = chart->beams->visits; v < chart->beams->visits + chart->beams->count;
       v++) {
    double y[POINTS];
    for (int i = 0; v->repeat == 0 && i < POINTS; i++) {
      const double km =
          (site->height_m + sq_beam_over_ground(v->elevation_deg, ground_m[i]).height_m) / 1000;
      y[i] = y_of(area, fmin(km, 10 * area->top_km));
      if (ground_m[i] < SQ_MAX_RANGE_M)
        cairo_line_to(canvas->cairo, x_of(area, area->length_km * i / (POINTS - 1)), y[i]);
    }
    sq_set_colour(canvas, canvas->theme->text, 0.55);
    cairo_stroke(canvas->cairo);
    if (v->repeat > 0 || ground_m[far] >= SQ_MAX_RANGE_M || y[far] > taken_y - 12 * canvas->scale ||
        y[far] < b.top + 14 * canvas->scale)
      continue;
    char text[16];
    snprintf(text, sizeof text, "%.1f°", v->elevation_deg);
    write_at(canvas, (sq_type){10.5, false, canvas->theme->text},
             far ? b.right - 3 * canvas->scale : b.left + 3 * canvas->scale,
             y[far] - 2 * canvas->scale, far != 0, text);
    taken_y = y[far];
  }
  cairo_restore(canvas->cairo);
}

static sq_caption_words words_for(const sq_chart *chart, const plot_area *area) {
  const sq_subject subject = {.time_ms = squall_tree_describe(chart->tree).time_ms,
                              .tree = chart->tree,
                              .field = squall_field_name(chart->section->field)};
  sq_caption_words words = sq_words_for(&subject);
  words.notice[0] = 0;
  const double stretch = (y_of(area, 0) - y_of(area, 1)) / (x_of(area, 1) - x_of(area, 0));
  snprintf(words.note, sizeof words.note, "Heights × %.1f. Hatched air is unknown.", stretch);
  if (chart->beams)
    SQ_APPEND(words.note, " %s",
              chart->beams->count > 0 ? "Lines: the centres of the nearest radar's beams."
                                      : "The beams are not known.");
  return words;
}

void sq_draw_chart(const sq_sheet *sheet, const sq_chart *chart, const squall_transfer *colors) {
  memset(sheet->rgba, 0, 4 * (size_t)sheet->view.width * (size_t)sheet->view.height);
  const plot_area area = area_of(sheet, chart->section);
  fill_plot(sheet, &area, chart->section, colors);
  sq_canvas canvas = sq_canvas_open(sheet);
  draw_axes(&canvas, &area);
  name_ends(&canvas, &area, chart->section);
  if (chart->beams && chart->beams->count > 0)
    draw_beams(&canvas, &area, chart);
  sq_canvas_close(&canvas);
  sq_draw_legend(sheet, chart->section->field, colors, chart->knots);
  const sq_caption_words words = words_for(chart, &area);
  sq_draw_words(sheet, &words);
}
