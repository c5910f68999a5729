/* The land under a scene, as lines and labels in its frame. */
#ifndef SQUALL_BASEMAP_H
#define SQUALL_BASEMAP_H

#include "squall/volume.h"

typedef enum {
  SQUALL_GROUND, /* the surface of the globe, as triangle strips; none in the Map frame */
  SQUALL_GRATICULE,
  SQUALL_RANGE_RINGS,
  SQUALL_STATES,
  SQUALL_COUNTRIES,
  SQUALL_COASTS,
  SQUALL_CITIES,
  SQUALL_HEIGHT_SCALE,
  SQUALL_LAYER_COUNT
} squall_layer;

typedef struct {
  squall_frame frame;
  double box_km[4]; /* west, east, south and north, in the Map frame */
  double height_m;  /* at which it lies */
  unsigned layers;  /* bit (1 << layer) for each */
  int site_count;
  const squall_site *sites;
  /* That holds Natural Earth's shapefiles, itself or in a subfolder. NULL or empty for the
   * installed ones. */
  const char *folder;
} squall_basemap_options;

/* A run of points. One point alone is a mark. */
typedef struct {
  squall_layer layer;
  size_t first, count;
} squall_stroke;

typedef struct {
  double at[3];
  double priority; /* where two would overlap, the higher is shown */
  char text[48];
} squall_label;

typedef struct {
  size_t point_count, stroke_count, label_count;
  double (*points)[3];
  squall_stroke *strokes;
  squall_label *labels;
} squall_basemap;

/* A shapefile that is missing or damaged is a warning, and so is a folder that was named in vain.
 */
SQUALL_API squall_status squall_basemap_draw(const squall_basemap_options *options,
                                             squall_basemap *map, squall_job *job);
SQUALL_API void squall_basemap_free(squall_basemap *map);
/* For a dark or a middling background. */
SQUALL_API void squall_layer_color(squall_layer layer, uint8_t rgb[3]);

#endif
