/* Writes fields and products on a grid of latitude and longitude, as NetCDF or as GeoTIFF. */
#ifndef SQ_EXPORT_H
#define SQ_EXPORT_H

#include "product/product.h"
#include "squall/dataset.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  uint32_t quantities;  /* This has bit (1 << quantity) set for each that is to be written. */
  double spacing_km;    /* 0 means 1 km, or 0.25 km for products alone. */
  double region_deg[4]; /* These are west, east, south and north. All 0 is all that is covered. */
  int first_step, last_step;
  bool swath; /* Each product is the greatest since step 0, and only the last step is written. */
  bool winds; /* The wind is retrieved, and written too. */
  sq_product_options product;
  const char *history; /* This says how the file was asked for. */
} sq_export_options;

typedef struct {
  int size[3], times; /* The sizes count longitudes, latitudes and heights. */
} sq_export_report;

/* Returns whether a name ends as a GeoTIFF's does. Such a file holds products at one time. */
bool sq_names_geotiff(const char *path);

/* The ending of the name chooses the format. After a failure, what was at `path` is still there. */
squall_status sq_export(squall_dataset *dataset, const sq_export_options *options, const char *path,
                        sq_export_report *report, squall_job *job);

#ifdef __cplusplus
}
#endif

#endif
