/* Grids one column, for a back end that gives each column a thread of its own.
 *
 * It adds the radars up in the order that mosaic/fill.h does, and neither fuses multiplies with
 * adds, so the two pick the same gates and give the same codes. The including file supplies the
 * lanes, and SQ_ATOMIC_MAX(address, value) for an int. */
#ifndef SQ_COLUMN_H
#define SQ_COLUMN_H

#include "kernel/accumulator.h"
#include "kernel/grid_launch.h"

SQ_INLINE bool view_column(profile *p, const sq_radar_view *view, int x, int y, int level) {
  return view_profile(p, view, x >> (view->own - level), y >> (view->own - level), level);
}

/* Writes the column at `x`, `y` of a block that is `width` columns wide. The first pass over the
 * radars finds how high the echo reaches, and the second accumulates the values below that. A
 * thread has no room to keep every radar's profile in between, so it takes them again. */
SQ_INLINE void fill_column(const sq_grid_launch *launch, int x, int y, int width) {
  const int layers = SQ_EARTH_LAYERS >> launch->level;
  uint16_t *out = launch->codes + (y * width + x) * layers;
  const sq_radar_view *end = launch->views + launch->count;
  coverage found = {{0}, 0};
  profile p;
  for (const sq_radar_view *s = launch->views; s < end; s++)
    if (view_column(&p, s, x, y, launch->level))
      add_coverage(&found, &p);
  const int echo_top = layer_from(found.echo_top, layers);
  if (echo_top > 0)
    SQ_ATOMIC_MAX(launch->top, echo_top);
  accumulator t;
  t.top = accumulator_top(echo_top);
  t.fading = launch->fading;
  memset(t.layers, 0, (size_t)t.top * sizeof *t.layers);
  for (const sq_radar_view *s = launch->views; t.top > 0 && s < end; s++)
    if (view_column(&p, s, x, y, launch->level))
      add_profile(&t, launch->merge, &p);
  write_columns(&found, &t, launch->merge, layers, out, 0, 0);
}

#endif
