/* The gridder, compiled for any CPU. */
#include "kernel/lanes.h"

#define SQ_FILL sq_fill_portable
#include "mosaic/fill.h"
