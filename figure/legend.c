/* The legend is an upright bar of colours at the bottom right, with round values beside it. */
#include "figure/canvas.h"

#include "base/base.h"

#include <math.h>
#include <stdio.h>

int sq_find_ticks(double low, double high, double ticks[SQ_MOST_TICKS]) {
  if (!(high > low) || !isfinite(high - low))
    return 0;
  /* The step is the least of these, times a power of ten, that gives no more than ten intervals. */
  static const double factors[] = {1, 2, 5, 10};
  const double power = pow(10, floor(log10((high - low) / 10)));
  double step = power;
  for (size_t i = 1; (high - low) / step > 10.001; i++)
    step = power * factors[SQ_MIN(i, SQ_COUNT(factors) - 1)];
  int count = 0;
  const double first = ceil(low / step - 1e-6);
  for (; count < SQ_MOST_TICKS && (first + count) * step <= high + step * 1e-6; count++)
    ticks[count] = (first + count) * step + 0.0;
  return count;
}

static void draw_bar(const sq_canvas *canvas, sq_rectangle bar, const squall_transfer *colors,
                     int first) {
  const int rows = (int)(bar.bottom - bar.top);
  for (int row = 0; row < rows; row++) {
    const float *c =
        colors->rgba + 4 * (size_t)(first + (colors->count - 1 - first) * (row + 0.5) / rows + 0.5);
    sq_set_colour(
        canvas,
        (uint32_t)(lroundf(c[0] * 255) << 16 | lroundf(c[1] * 255) << 8 | lroundf(c[2] * 255)), 1);
    cairo_rectangle(canvas->cairo, bar.left, bar.bottom - row - 1, bar.right - bar.left, 1);
    cairo_fill(canvas->cairo);
  }
  sq_set_colour(canvas, canvas->theme->quiet_text, 0.6);
  cairo_set_line_width(canvas->cairo, 1);
  cairo_rectangle(canvas->cairo, bar.left - 0.5, bar.top - 0.5, bar.right - bar.left + 1, rows + 1);
  cairo_stroke(canvas->cairo);
}

sq_rectangle sq_draw_legend(const sq_sheet *sheet, sq_quantity quantity,
                            const squall_transfer *colors, bool knots) {
  knots &= sq_is_speed(quantity);
  const double gain = knots ? SQ_KNOTS_PER_M_S : 1;
  sq_canvas canvas = sq_canvas_open(sheet);
  const double s = canvas.scale;
  /* The scale starts with the last value that is not drawn. */
  int first = 0;
  while (first + 2 < colors->count && colors->rgba[4 * (size_t)first + 7] <= 0)
    first++;
  const double per_sample = (colors->max - colors->min) / SQ_MAX(colors->count - 1, 1),
               low = gain * (colors->min + first * per_sample), high = gain * colors->max;
  double ticks[SQ_MOST_TICKS], widest = 0;
  char texts[SQ_MOST_TICKS][24];
  const int count = sq_find_ticks(low, high, ticks);
  const sq_type type = {12.5, false, canvas.theme->text}, heading = {13, true, canvas.theme->text};
  for (int i = 0; i < count; i++) {
    snprintf(texts[i], sizeof texts[i], "%s%g", ticks[i] < 0 ? "−" : "", fabs(ticks[i]));
    widest = fmax(widest, sq_measure_text(&canvas, type, 0, 0, texts[i]).right);
  }
  const double right = round(canvas.width - (SQ_MARGIN + 8) * s - widest),
               bottom = round(canvas.height - (SQ_MARGIN + 22) * s);
  const sq_rectangle bar = {right - round(15 * s),
                            bottom - round(fmin(280 * s, canvas.height * 0.55)), right, bottom};
  const char *unit = knots ? "kt" : sq_quantity_describe(quantity).unit;
  const sq_rectangle taken = sq_rectangle_round(
      (sq_rectangle){bar.left, bar.top - 5 * s, bar.right + 8 * s + widest, bar.bottom + 4 * s},
      *unit ? sq_measure_text(&canvas, heading, bar.left, bar.top - 14 * s, unit) : bar);
  sq_draw_plate(&canvas, taken, 8);
  draw_bar(&canvas, bar, colors, first);
  sq_draw_text(&canvas, heading, bar.left, bar.top - 14 * s, unit);
  for (int i = 0; i < count; i++) {
    const double y = bar.bottom - (bar.bottom - bar.top) * (ticks[i] - low) / (high - low);
    sq_set_colour(&canvas, type.colour, 1);
    cairo_rectangle(canvas.cairo, bar.right, round(y - s / 2), 4 * s, fmax(round(s), 1));
    cairo_fill(canvas.cairo);
    sq_draw_text(&canvas, type, bar.right + 8 * s, y + 4.5 * s, texts[i]);
  }
  sq_canvas_close(&canvas);
  return (sq_rectangle){taken.left - 8 * s, taken.top - 8 * s, taken.right + 8 * s,
                        taken.bottom + 8 * s};
}
