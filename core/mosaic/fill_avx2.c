/* The gridder, compiled for AVX2. */
#define SQ_LANES 8
#include "mosaic/patch_avx2.h"

#define SQ_FILL sq_fill_avx2
#include "mosaic/fill.h"
