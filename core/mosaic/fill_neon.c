/* The gridder, compiled for NEON. */
#include "mosaic/patch_neon.h"

#define SQ_FILL sq_fill_neon
#include "mosaic/fill.h"
