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

/* For any other volume: faint and dark at `min`, solid and light at `max`. */
SQUALL_API squall_palette squall_palette_over(double min, double max);

/* Fills `rgba` and returns a transfer function that points to it. */
SQUALL_API squall_transfer squall_palette_transfer(const squall_palette *palette,
                                                   float rgba[4 * SQUALL_PALETTE_SAMPLES]);

#endif
