/* A sheet as cairo draws on it, with the figure's colours and type. */
#ifndef SQ_CANVAS_H
#define SQ_CANVAS_H

#include "figure/figure.h"

#include <cairo.h>

/* Each colour is 0xRRGGBB. */
typedef struct {
  uint32_t water, land, state, country, user_shape, ring, radar;
  uint32_t text, quiet_text, halo;
} sq_theme;

/* Coordinates are those of sq_rectangle. */
typedef struct {
  cairo_t *cairo;
  const sq_theme *theme;
  double width, height; /* These are the whole figure's. */
  /* Sizes of type and widths of lines are given for a figure of 1280 by 720, and multiplied by
   * this. */
  double scale;
} sq_canvas;

double sq_scale_of(const sq_sheet *sheet);

/* If the sheet has no pixels, the canvas can still measure text. */
sq_canvas sq_canvas_open(const sq_sheet *sheet);
void sq_canvas_close(sq_canvas *canvas);

void sq_set_colour(const sq_canvas *canvas, uint32_t rgb, double opacity);

typedef struct {
  double size; /* This is in pixels, before the canvas's scale. */
  bool bold;
  uint32_t colour;
} sq_type;

/* Returns the rectangle of a text whose baseline starts at `x`, `y`. */
sq_rectangle sq_measure_text(const sq_canvas *canvas, sq_type type, double x, double y,
                             const char *text);

/* Draws it, with a halo that keeps it legible on any colour. */
sq_rectangle sq_draw_text(const sq_canvas *canvas, sq_type type, double x, double y,
                          const char *text);

/* Draws a dot with a halo. Its radius is in pixels, before the canvas's scale. */
void sq_draw_dot(const sq_canvas *canvas, const double at[2], double radius, uint32_t colour);

/* Draws a translucent plate round a rectangle, so that text on it reads over any storm. */
void sq_draw_plate(const sq_canvas *canvas, sq_rectangle box, double margin);

/* These are the margin round the figure, and the heights that the two parts of a caption may take,
 * in pixels before the canvas's scale. The heading takes at most this fraction of the width. */
#define SQ_MARGIN 20.0
#define SQ_HEADING_HEIGHT 104.0
#define SQ_NOTE_HEIGHT 30.0
#define SQ_HEADING_WIDTH 0.5

sq_rectangle sq_rectangle_round(sq_rectangle a, sq_rectangle b);

#endif
