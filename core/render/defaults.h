/* The defaults of each field that are no part of its palette, and the test for a palette that a
 * user has not changed. */
#ifndef SQ_DEFAULTS_H
#define SQ_DEFAULTS_H

#include "product/quantity.h"
#include "squall/palette.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Returns the palette of a field as squall_palette_for does, or of a product. A product is opaque,
 * and its scale starts with the least value that is worth showing. */
squall_palette sq_palette_of(sq_quantity quantity, squall_palette_kind kind);

/* A tree whose peak is under this holds no precipitation to speak of. */
#define SQ_CLEAR_AIR_PEAK_DBZ 26.0

/* Lists the values at which isosurfaces of a field say something, and returns how many there are.
 */
int sq_default_surfaces(squall_field field, double values[SQUALL_MOST_SURFACES]);

/* Makes all that lies under the first step of a palette's opacity transparent. Another field's
 * colours are painted on that, since on a veil they would only be a fog. */
void sq_drop_veil(squall_palette *palette);

/* Gives each of the default palettes of reflectivity in turn, for `index` from 0 up. Returns false
 * after the last. */
bool sq_default_palette(int index, squall_palette *palette);

#ifdef __cplusplus
}
#endif

#endif
