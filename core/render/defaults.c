/* The values are the usual thresholds of each field's use. */
#include "render/defaults.h"

#include "polar/field.h"

#include <string.h>

int sq_default_surfaces(squall_field field, double values[SQUALL_MOST_SURFACES]) {
  if (sq_is_named(field)) {
    values[0] = (sq_named_field_of(field)->low + sq_named_field_of(field)->high) / 2;
    return 1;
  }
  static const struct {
    int count;
    double values[4];
  } surfaces[SQUALL_FIELD_COUNT] = {
      [SQUALL_REFLECTIVITY] = {3, {30, 45, 55}},
      [SQUALL_VELOCITY] = {2, {-20, 20}},
      [SQUALL_SPECTRUM_WIDTH] = {2, {6, 10}}, /* These mean moderate and severe turbulence. */
      [SQUALL_DIFFERENTIAL_REFLECTIVITY] = {2, {2, 4}}, /* These outline columns of large drops. */
      [SQUALL_DIFFERENTIAL_PHASE] = {2, {120, 180}},
      [SQUALL_CORRELATION_COEFFICIENT] =
          {2, {0.8, 0.93}}, /* Debris lies inside the first, and hail inside the second. */
      [SQUALL_CLUTTER_POWER_REMOVED] = {2, {20, 40}},
      [SQUALL_DEALIASED_VELOCITY] = {4, {-35, -20, 20, 35}},
      [SQUALL_STORM_RELATIVE_VELOCITY] = {4, {-35, -20, 20, 35}},
      [SQUALL_AZIMUTHAL_SHEAR] = {2, {0.006, 0.01}}};
  memcpy(values, surfaces[field].values, sizeof surfaces[field].values);
  return surfaces[field].count;
}

void sq_drop_veil(squall_palette *palette) {
  squall_opacity_point *points = palette->opacities;
  for (int i = 1; i < palette->opacity_count; i++)
    if (points[i].value - points[i - 1].value <= 1) {
      while (i-- > 0)
        points[i].opacity = 0;
      return;
    }
}

bool sq_default_palette(int index, squall_palette *palette) {
  /* The Lit palettes change at most once in 2 dB of the peak, from 0 to 50 dBZ. After one for each
   * blend comes the composite's without its veil. */
  enum { BLENDS = SQUALL_ISOSURFACES + 1, KINDS = BLENDS + 1, PEAK_STEP = 2, HIGHEST_PEAK = 50 };
  const int peak = index / KINDS * PEAK_STEP, kind = index % KINDS;
  *palette = squall_palette_lit(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS,
                                (squall_blend)(kind % BLENDS), peak);
  if (kind == BLENDS)
    sq_drop_veil(palette);
  return peak <= HIGHEST_PEAK;
}
