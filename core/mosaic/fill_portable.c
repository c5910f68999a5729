/* The gridder, compiled for any CPU. */
#include "kernel/lanes.h"

#include <string.h>

/* Writes eight codes of each column. The steps lead from one column to the next. */
SQ_INLINE void store_eight(const word pairs[4], uint16_t *out, ptrdiff_t x_step, ptrdiff_t y_step) {
  (void)x_step, (void)y_step;
  memcpy(out, pairs, 4 * sizeof *pairs);
}

#define SQ_FILL sq_fill_portable
#include "mosaic/fill.h"
