/* The tip of each level's wind is a point of the curve. The plot is framed round the curve and the
 * origin. */
#include "figure/hodograph.h"

#include "base/base.h"
#include "figure/canvas.h"
#include "figure/words.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Forecasters colour these layers above the ground. */
static const struct {
  double top_km;
  uint32_t on_dark, on_light;
  const char *words;
} bands[] = {{1, 0xFF70E0, 0xC020A0, "0–1 km"},
             {3, 0xFF5A48, 0xD02010, "1–3"},
             {6, 0x48D860, 0x108830, "3–6"},
             {9, 0xF8D840, 0xA88000, "6–9"},
             {INFINITY, 0x58C8FF, 0x1070C0, "over 9"}};

typedef struct {
  sq_canvas canvas;
  const sq_wind_profile *profile;
  bool light;
  sq_rectangle box;
  double origin[2], pixels; /* A wind of 1 m/s is this many pixels long. */
} drawing;

static double km_up(const drawing *d, const sq_profile_level *l) {
  return (l->height_m - d->profile->site.height_m) / 1000;
}

static uint32_t colour_at(const drawing *d, double km) {
  size_t i = 0;
  while (km > bands[i].top_km)
    i++;
  return d->light ? bands[i].on_light : bands[i].on_dark;
}

static void place(const drawing *d, const sq_profile_level *l, double at[2]) {
  at[0] = d->origin[0] + d->pixels * l->east_m_s;
  at[1] = d->origin[1] - d->pixels * l->north_m_s;
}

static void frame(drawing *d) {
  const double s = d->canvas.scale, margin_m_s = 5;
  d->box = (sq_rectangle){SQ_MARGIN * s, 64 * s,
                          fmax(d->canvas.width - SQ_MARGIN * s, SQ_MARGIN * s + 1),
                          fmax(d->canvas.height - 36 * s, 64 * s + 1)};
  double low[2] = {0, 0}, high[2] = {0, 0};
  for (const sq_profile_level *l = d->profile->levels; l < d->profile->levels + d->profile->count;
       l++)
    for (int axis = 0; axis < 2; axis++) {
      low[axis] = fmin(low[axis], axis ? l->north_m_s : l->east_m_s);
      high[axis] = fmax(high[axis], axis ? l->north_m_s : l->east_m_s);
    }
  d->pixels = fmin((d->box.right - d->box.left) / (fmax(high[0] - low[0], 15) + 2 * margin_m_s),
                   (d->box.bottom - d->box.top) / (fmax(high[1] - low[1], 15) + 2 * margin_m_s));
  d->origin[0] = (d->box.left + d->box.right - d->pixels * (low[0] + high[0])) / 2;
  d->origin[1] = (d->box.top + d->box.bottom + d->pixels * (low[1] + high[1])) / 2;
}

static void draw_rings(const drawing *d, bool knots) {
  const sq_canvas *c = &d->canvas;
  const sq_rectangle b = d->box;
  const int step = knots ? 10 : 5;
  const double gap = d->pixels * step / (knots ? SQ_KNOTS_PER_M_S : 1),
               side = b.right - d->origin[0] >= d->origin[0] - b.left ? 1 : -1;
  cairo_save(c->cairo);
  cairo_rectangle(c->cairo, b.left, b.top, b.right - b.left, b.bottom - b.top);
  cairo_clip(c->cairo);
  cairo_set_line_width(c->cairo, c->scale);
  sq_set_colour(c, c->theme->quiet_text, 0.6);
  cairo_move_to(c->cairo, b.left, d->origin[1]);
  cairo_line_to(c->cairo, b.right, d->origin[1]);
  cairo_move_to(c->cairo, d->origin[0], b.top);
  cairo_line_to(c->cairo, d->origin[0], b.bottom);
  cairo_stroke(c->cairo);
  for (int i = 1; i <= 100 && i * gap < hypot(b.right - b.left, b.bottom - b.top); i++) {
    sq_set_colour(c, c->theme->quiet_text, 0.25);
    cairo_new_path(c->cairo);
    cairo_arc(c->cairo, d->origin[0], d->origin[1], i * gap, 0, 2 * M_PI);
    cairo_stroke(c->cairo);
    char text[16];
    snprintf(text, sizeof text, "%d", i * step);
    const double x = d->origin[0] + side * i * gap - 7 * c->scale;
    if (x > b.left && x + 24 * c->scale < b.right)
      sq_draw_text(c, (sq_type){11.5, false, c->theme->quiet_text}, x, d->origin[1] + 15 * c->scale,
                   text);
  }
  cairo_restore(c->cairo);
}

/* A dashed line spans heights that have no wind. */
static void draw_curve(const drawing *d) {
  const sq_canvas *c = &d->canvas;
  const sq_profile_level *levels = d->profile->levels, *end = levels + d->profile->count;
  double from[2], to[2], labelled[2] = {-1e9, -1e9};
  cairo_set_line_cap(c->cairo, CAIRO_LINE_CAP_ROUND);
  for (const sq_profile_level *l = levels + 1; l < end; l++) {
    const bool gap = l->height_m - l[-1].height_m > 2.5 * SQ_PROFILE_LAYER_M;
    place(d, l - 1, from);
    place(d, l, to);
    sq_set_colour(c, colour_at(d, km_up(d, l) - SQ_PROFILE_LAYER_M / 2000.0), 1);
    cairo_set_line_width(c->cairo, (gap ? 1.5 : 3.5) * c->scale);
    cairo_set_dash(c->cairo, (double[]){5 * c->scale}, gap, 0);
    cairo_move_to(c->cairo, from[0], from[1]);
    cairo_line_to(c->cairo, to[0], to[1]);
    cairo_stroke(c->cairo);
  }
  cairo_set_dash(c->cairo, NULL, 0, 0);
  for (const sq_profile_level *l = levels; l < end; l++) {
    place(d, l, to);
    if ((l > levels && floor(km_up(d, l)) == floor(km_up(d, l - 1))) ||
        hypot(to[0] - labelled[0], to[1] - labelled[1]) < 26 * c->scale)
      continue;
    char text[16];
    snprintf(text, sizeof text, "%.1f", km_up(d, l));
    sq_draw_dot(c, to, 3.5, c->theme->text);
    sq_draw_text(c, (sq_type){12.5, true, c->theme->text}, to[0] + 7 * c->scale,
                 to[1] - 7 * c->scale, text);
    memcpy(labelled, to, sizeof to);
  }
}

static void draw_words(const drawing *d, bool knots) {
  const sq_canvas *c = &d->canvas;
  const sq_wind_profile *p = d->profile;
  const double s = c->scale;
  char text[200];
  snprintf(text, sizeof text, "%s wind profile, %s%s", p->site.id, knots ? "knots" : "m/s",
           p->simulated ? " (simulated)" : "");
  sq_draw_text(c, (sq_type){18, true, c->theme->text}, SQ_MARGIN * s, 32 * s, text);
  sq_draw_text(c, (sq_type){13, false, c->theme->quiet_text}, SQ_MARGIN * s, 52 * s,
               sq_time_in_words(p->time_ms, p->time_ms).text);
  if (p->count == 0)
    sq_draw_text(c, (sq_type){15, false, c->theme->text}, d->box.left + 10 * s, d->box.top + 30 * s,
                 "Too little echo lies round the radar.");
  double x = sq_draw_text(c, (sq_type){12.5, false, c->theme->quiet_text}, SQ_MARGIN * s,
                          c->height - 14 * s, "Above the radar:")
                 .right;
  for (size_t i = 0; i < SQ_COUNT(bands); i++)
    x = sq_draw_text(c, (sq_type){12.5, true, colour_at(d, bands[i].top_km)}, x + 12 * s,
                     c->height - 14 * s, bands[i].words)
            .right;
}

void sq_draw_hodograph(const sq_sheet *sheet, const sq_wind_profile *profile, bool knots) {
  memset(sheet->rgba, 0, 4 * (size_t)sheet->view.width * (size_t)sheet->view.height);
  drawing d = {sq_canvas_open(sheet), profile, .light = sheet->light};
  /* The figure has little in it, so its type is larger than that of the others. */
  d.canvas.scale = fmin(d.canvas.width, d.canvas.height) / 480;
  frame(&d);
  draw_rings(&d, knots);
  draw_curve(&d);
  draw_words(&d, knots);
  sq_canvas_close(&d.canvas);
}
