/* The inside of an sq_geography. */
#ifndef SQ_GEOGRAPHY_H
#define SQ_GEOGRAPHY_H

#include "figure/figure.h"
#include "squall/basemap.h"

typedef enum { SQ_LAND, SQ_USER_SHAPES, SQ_BORDERS, SQ_TOWNS, SQ_MAP_COUNT } sq_map_kind;

/* The ground is a disc round the radars, whose rim fades into the background. Round a continent it
 * is the whole world. */
struct sq_geography {
  squall_frame frame;
  double height_m;
  double centre_km[2], radius_km; /* These are in the Map frame. */
  bool world;
  double box_km[4]; /* The shapes were read within this. */
  squall_basemap maps[SQ_MAP_COUNT];
};

#endif
