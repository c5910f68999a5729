/* The tags and keys of OGC GeoTIFF 1.1. libgeotiff would bring all of PROJ with it, for a few
 * numbers that never change. */
#ifndef SQ_GEOTIFF_H
#define SQ_GEOTIFF_H

enum { PIXEL_SCALE = 33550, TIE_POINT = 33922, KEY_DIRECTORY = 34735 };

/* GDAL keeps its names of bands, and its value for no data, in these tags. */
enum { GDAL_METADATA = 42112, GDAL_NO_DATA = 42113 };

enum { MODEL_KEY = 1024, RASTER_KEY = 1025, DATUM_KEY = 2048 };
enum { GEOGRAPHIC_MODEL = 2, PIXEL_IS_AREA = 1, PIXEL_IS_POINT = 2, WGS_84 = 4326 };

#endif
