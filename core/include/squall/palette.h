/* The colour and opacity scales that each field is drawn with by default. */
#ifndef SQUALL_PALETTE_H
#define SQUALL_PALETTE_H

#include "squall/field.h"
#include "squall/render.h"

/* The path length, in km of the scene, that the palettes' opacities are meant for. */
#define SQUALL_PALETTE_UNIT_DISTANCE_KM 5.0

typedef enum { SQUALL_PALETTE_NWS, SQUALL_PALETTE_COLOR_BLIND } squall_palette_kind;

typedef struct {
  double value, red, green, blue;
} squall_color_point;

typedef struct {
  double value, opacity;
} squall_opacity_point;

enum { SQUALL_PALETTE_MAX_POINTS = 24, SQUALL_PALETTE_SAMPLES = 1024 };

/* Both lists ascend over the same range, and are linear between their points. */
typedef struct {
  int color_count, opacity_count;
  squall_color_point colors[SQUALL_PALETTE_MAX_POINTS];
  squall_opacity_point opacities[SQUALL_PALETTE_MAX_POINTS];
} squall_palette;

SQUALL_API squall_palette squall_palette_for(squall_field field, squall_palette_kind kind);

/* The scale for the Lit look. Reflectivity gets a thin veil, a translucent shell and a solid core,
 * at values that suit echo as strong as `peak_dbz`, which squall_tree_peak finds. For maximum
 * intensity it is opaque, like a composite on a weather map. Other fields are best drawn as the
 * `color_tree` of reflectivity. */
SQUALL_API squall_palette squall_palette_lit(squall_field field, squall_palette_kind kind,
                                             squall_blend blend, double peak_dbz);

/* For any other volume: faint and dark at `min`, solid and light at `max`. */
SQUALL_API squall_palette squall_palette_over(double min, double max);

/* Fills `rgba` and returns a transfer function that points to it. */
SQUALL_API squall_transfer squall_palette_transfer(const squall_palette *palette,
                                                   float rgba[4 * SQUALL_PALETTE_SAMPLES]);

#endif
