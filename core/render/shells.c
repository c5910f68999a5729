/* The opacity function alone places the shells, so that a colour map editor needs no more to rule
 * them. */
#include "render/shells.h"

#include "render/steps.h"

/* An opaque shell still has a smooth outline if its optical depth is no more than this. It lets
 * less through than a ray stops at. */
#define MOST_DEPTH 6.5F

/* A ray that leaves a shell meets this many times the optical depth that it met on entering. So a
 * core shows through a thin near wall in its own colour, while a shell with no core still looks
 * solid. */
#define FAR_WALL 3.0F

static void add_shell(const sq_lookup *table, double code, float rising, float falling,
                      sq_cast_params *params) {
  const float bins = sq_shell_bins(table);
  float rgba[4];
  sq_lookup_exact(table, code, rgba);
  params->shells[params->shell_count++] =
      (sq_shell){(float)code * params->bin_gain + params->bin_bias - bins / 2,
                 1 / bins,
                 fminf(rising, MOST_DEPTH),
                 fminf(falling, MOST_DEPTH),
                 {rgba[0], rgba[1], rgba[2]}};
}

void sq_find_shells(const sq_lookup *table, const squall_render_options *options,
                    sq_cast_params *params) {
  if (options->blend == SQUALL_ISOSURFACES) {
    for (int i = 0; i < params->surface_count; i++) {
      const float depth = sq_extinction(params->surfaces[i][3]);
      add_shell(table, params->surfaces[i][4], depth, depth, params);
    }
    return;
  }
  sq_step steps[SQUALL_MOST_SURFACES];
  const int count = sq_find_steps(&table->transfer, steps);
  for (const sq_step *s = steps; s < steps + count; s++) {
    const float depth = sq_extinction(s->opacity);
    add_shell(table, (s->value - table->encoding.offset) / table->encoding.scale,
              s->rises ? depth : FAR_WALL * depth, s->rises ? FAR_WALL * depth : depth, params);
  }
}
