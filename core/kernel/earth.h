/* The constants of the earth's grid, and of a radar beam over the earth. */
#ifndef SQ_EARTH_H
#define SQ_EARTH_H

#include "kernel/voxel.h"

/* The earth's grid covers all of Web Mercator with 2^12 bricks along each side, and is 24 km high.
 * Its finest voxels are 250 m high, and 40,075 km / SQ_EARTH_SIDE = 326 m wide at the equator,
 * shrinking with the cosine of the latitude. */
enum { SQ_EARTH_SIDE = SQ_CORE << 12, SQ_EARTH_LAYERS = 96 };
#define SQ_LAYER_M 250.0
#define SQ_GRID_TOP_KM (SQ_EARTH_LAYERS * SQ_LAYER_M / 1000)

/* Standard refraction bends a beam as if it ran straight over an earth of 4/3 the mean radius. */
#define SQ_EFFECTIVE_RADIUS_M (6371000.0 * 4 / 3)

/* No gate is used beyond this range, which is a WSR-88D's longest. */
#define SQ_MAX_RANGE_M 460000.0

/* Azimuths are measured in this many parts of a turn. A bin is 0.09 degrees, so a radial of half a
 * degree covers more than five. */
enum { SQ_AZIMUTH_BINS = 4096 };

#endif
