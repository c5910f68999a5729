/* Cairo's pixels are BGRA with the top row first. With red and blue swapped in each colour and the
 * y axis turned over, it draws straight into the renderers' layout. */
#include "figure/canvas.h"

#include <math.h>

/* The dark ground is light enough to show shadows, and grey enough to be no colour of any scale. */
static const sq_theme dark = {.water = 0x1F2C3B,
                              .land = 0x3D434B,
                              .state = 0x8A9099,
                              .country = 0xB4B8BE,
                              .user_shape = 0x646A72,
                              .ring = 0x9FB4C8,
                              .radar = 0xFFFFFF,
                              .text = 0xF2F4F6,
                              .quiet_text = 0xC4CAD2,
                              .halo = 0x1A1F26};
static const sq_theme light = {.water = 0xC3D6E6,
                               .land = 0xE9E7E2,
                               .state = 0x96928C,
                               .country = 0x64605A,
                               .user_shape = 0xBCB8B0,
                               .ring = 0x50708C,
                               .radar = 0x14181E,
                               .text = 0x14181E,
                               .quiet_text = 0x40464E,
                               .halo = 0xFAFAF8};

double sq_scale_of(const sq_sheet *sheet) {
  return fmax(sqrt((double)sheet->whole[0] * sheet->whole[1] / (1280 * 720)), 0.75);
}

sq_canvas sq_canvas_open(const sq_sheet *sheet) {
  const int width = sheet->view.width, height = sheet->view.height;
  cairo_surface_t *surface =
      sheet->rgba ? cairo_image_surface_create_for_data(sheet->rgba, CAIRO_FORMAT_ARGB32, width,
                                                        height, 4 * width)
                  : cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 1, 1);
  sq_canvas canvas = {cairo_create(surface), sheet->light ? &light : &dark, sheet->whole[0],
                      sheet->whole[1], sq_scale_of(sheet)};
  cairo_surface_destroy(surface);
  cairo_translate(canvas.cairo, -sheet->offset[0], sheet->whole[1] - sheet->offset[1]);
  cairo_scale(canvas.cairo, 1, -1);
  /* Coloured fringes would not survive a transparent background. */
  cairo_font_options_t *options = cairo_font_options_create();
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_SLIGHT);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_set_font_options(canvas.cairo, options);
  cairo_font_options_destroy(options);
  return canvas;
}

void sq_canvas_close(sq_canvas *canvas) {
  cairo_surface_flush(cairo_get_target(canvas->cairo));
  cairo_destroy(canvas->cairo);
}

void sq_set_colour(const sq_canvas *canvas, uint32_t rgb, double opacity) {
  cairo_set_source_rgba(canvas->cairo, (rgb & 255) / 255.0, (rgb >> 8 & 255) / 255.0,
                        (rgb >> 16) / 255.0, opacity);
}

sq_rectangle sq_measure_text(const sq_canvas *canvas, sq_type type, double x, double y,
                             const char *text) {
  const double size = type.size * canvas->scale;
  cairo_select_font_face(canvas->cairo, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                         type.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
  cairo_set_font_size(canvas->cairo, size);
  cairo_text_extents_t extents = {0};
  cairo_text_extents(canvas->cairo, text, &extents);
  /* Capitals rise by about 0.8 of the size, and tails fall by 0.25. */
  return (sq_rectangle){x, y - 0.8 * size, x + extents.x_advance, y + 0.25 * size};
}

sq_rectangle sq_draw_text(const sq_canvas *canvas, sq_type type, double x, double y,
                          const char *text) {
  const sq_rectangle box = sq_measure_text(canvas, type, x, y, text);
  /* The halo is the text itself, shifted eight ways. Cairo keeps the glyphs, so that is many times
   * faster than stroking their outlines. */
  const double reach = fmax(round(canvas->scale * 1.2), 1);
  for (int i = 0; i <= 8; i++) {
    const double shift = i < 8 ? reach : 0;
    sq_set_colour(canvas, i < 8 ? canvas->theme->halo : type.colour, i < 8 ? 0.45 : 1);
    cairo_move_to(canvas->cairo, round(x + shift * cos(i * M_PI / 4)),
                  round(y + shift * sin(i * M_PI / 4)));
    cairo_show_text(canvas->cairo, text);
  }
  cairo_new_path(canvas->cairo);
  return box;
}

void sq_draw_dot(const sq_canvas *canvas, const double at[2], double radius, uint32_t colour) {
  for (int rim = 1; rim >= 0; rim--) {
    sq_set_colour(canvas, rim ? canvas->theme->halo : colour, 1);
    cairo_arc(canvas->cairo, at[0], at[1], (radius + rim) * canvas->scale, 0, 2 * M_PI);
    cairo_fill(canvas->cairo);
  }
}

void sq_draw_plate(const sq_canvas *canvas, sq_rectangle box, double margin) {
  const double radius = margin * canvas->scale;
  const double corners[4][2] = {
      {box.right, box.bottom}, {box.left, box.bottom}, {box.left, box.top}, {box.right, box.top}};
  for (int i = 0; i < 4; i++)
    cairo_arc(canvas->cairo, corners[i][0], corners[i][1], radius, i * M_PI_2, (i + 1) * M_PI_2);
  sq_set_colour(canvas, canvas->theme->halo, 0.62);
  cairo_fill(canvas->cairo);
}

sq_rectangle sq_rectangle_round(sq_rectangle a, sq_rectangle b) {
  return (sq_rectangle){fmin(a.left, b.left), fmin(a.top, b.top), fmax(a.right, b.right),
                        fmax(a.bottom, b.bottom)};
}

void sq_lay_over(const uint8_t *front, uint8_t *back, size_t count) {
  for (size_t i = 0; i < 4 * count; i += 4)
    for (size_t k = 0; k < 4; k++) {
      const int level = front[i + k] + (back[i + k] * (255 - front[i + 3]) + 127) / 255;
      back[i + k] = (uint8_t)(level < 255 ? level : 255);
    }
}
