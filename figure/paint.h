/* The colour of a reading on a flat picture, which is a plan view or a section's chart. */
#ifndef SQ_PAINT_H
#define SQ_PAINT_H

#include "figure/figure.h"

#include "base/base.h"

/* Returns the entry of a scale for a value, or NULL if it is not drawn. Weak echo and small values
 * of a product are left out under the scale's start. Any other value takes the nearest end. */
static inline const float *sq_colour_of(sq_quantity quantity, const squall_transfer *colors,
                                        float value) {
  const double at = (value - colors->min) / (colors->max - colors->min) * (colors->count - 1);
  if (!(at >= 0) && (quantity == SQUALL_REFLECTIVITY || sq_is_product(quantity)))
    return NULL;
  return colors->rgba + 4 * (size_t)(at > 0 ? SQ_MIN(at + 0.5, colors->count - 1) : 0);
}

/* Returns whether a pixel of the whole figure lies on one of the diagonal lines of a hatching. */
static inline bool sq_is_on_hatching(int x, int y, int period) {
  return (x + y) % period < (period + 2) / 4;
}

#endif
