/* The gridder, compiled for any processor. */
#include "base/lanes_portable.h"

#define SQ_FILL sq_fill_portable
#include "mosaic/fill.h"
