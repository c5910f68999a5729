/* Reads what users lay under the storms, in longitude and latitude. Many ParaViews have no GDAL. */
#ifndef SQ_GEODATA_H
#define SQ_GEODATA_H

#include "squall/job.h"

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  double place[3]; /* These are longitude, latitude and metres. */
  int feature;     /* It counts from 0, in the order of the file. */
  bool joined;     /* A line leads here from the vertex before. */
} sq_outline_vertex;

typedef struct {
  sq_outline_vertex *vertices; /* The caller frees them. */
  size_t count, capacity;
} sq_outlines;

/* Reads the points, the lines and the rings of the polygons of a GeoJSON file. */
squall_status sq_read_outlines(const char *path, sq_outlines *outlines, squall_job *job);

typedef struct {
  int size[2];
  double first_deg[2], step_deg[2]; /* The first is the centre of the south-west pixel. */
} sq_terrain;

/* Returns whether a file is a TIFF that has a place on the earth. */
bool sq_is_geotiff(const char *path);

/* Describes a GeoTIFF. Unless `heights` is NULL, `terrain` must hold the description already, and
 * `heights` gets the first band, from south to north. Where there is no data the height is 0. */
squall_status sq_read_terrain(const char *path, sq_terrain *terrain, float *heights,
                              squall_job *job);

#ifdef __cplusplus
}
#endif

#endif
