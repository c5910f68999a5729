/* Draws lines of longitude and latitude into a basemap, within its box. */
#ifndef SQ_BASEMAP_PEN_H
#define SQ_BASEMAP_PEN_H

#include "base/base.h"
#include "geo/globe.h"
#include "squall/basemap.h"

typedef struct {
  const squall_basemap_options *options;
  squall_basemap *map;
  size_t capacities[3];
  double box_deg[4];
  bool eastward;  /* longitudes run from 0 to 360, for a box across the date line */
  double span_km; /* of the box that was asked for; on a globe, a wide one grows to the world */
  squall_layer layer;
  bool down, has_place, failed; /* for want of memory */
  int most_cities;
  bool by_people;        /* Cities rank by their people alone, wherever they lie. */
  sq_place place, drawn; /* where it is, and where its last point is */
} sq_map_pen;

/* Empties `map`, and returns a pen for it. The box of the options must not be empty. */
sq_map_pen sq_pen_for(const squall_basemap_options *options, squall_basemap *map);

/* The next point starts a stroke. */
void sq_pen_lift(sq_map_pen *pen);
void sq_pen_draw_to(sq_map_pen *pen, sq_place place);
/* At a height above the map's own, wherever the box is. */
void sq_pen_put(sq_map_pen *pen, sq_place place, double rise_m);
void sq_pen_label(sq_map_pen *pen, sq_place place, double rise_m, double priority,
                  const char *format, ...) SQ_PRINTF(5);
bool sq_pen_reaches(const sq_map_pen *pen, sq_place place);

/* Adds a closed ring of places as one stroke, for filling. What lies outside the box is pressed
 * onto its sides. */
void sq_pen_ring(sq_map_pen *pen, const double *longitudes, const double *latitudes, int count);

/* The functions below are in natural_earth.c. This one draws the pen's layer. For SQUALL_GROUND it
 * adds the rings of the land. */
void sq_draw_natural_earth(sq_map_pen *pen, squall_job *job);

/* Draws the lines, outlines or points of any shapefile in longitude and latitude. */
squall_status sq_draw_shapefile(sq_map_pen *pen, const char *path, squall_job *job);

#endif
