/* The defaults of each field that are no part of its palette, and the test for a palette that a
 * user has not changed. */
#ifndef SQ_DEFAULTS_H
#define SQ_DEFAULTS_H

#include "squall/palette.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Lists the values at which isosurfaces of a field say something, and returns how many there are.
 */
int sq_default_surfaces(squall_field field, double values[SQUALL_MOST_SURFACES]);

/* Gives each of the default palettes of reflectivity in turn, for `index` from 0 up. Returns false
 * after the last. */
bool sq_default_palette(int index, squall_palette *palette);

#ifdef __cplusplus
}
#endif

#endif
