/* The volume scans in a set of files, folders and archives, grouped by what the files contain. */
#ifndef SQUALL_CATALOG_H
#define SQUALL_CATALOG_H

#include "squall/storm.h"

typedef struct squall_catalog squall_catalog;

typedef struct {
  const char *name; /* of its first file; the catalog owns it */
  squall_site site; /* as in squall_volume_info */
  int64_t time_ms;
  squall_fields fields; /* that a file of its kind can hold, or yield */
  SQUALL_RESERVED(8);
} squall_scan_info;

/* Decodes only as much of each file as tells which volumes it holds. `site` may be NULL or empty.
 * An id stands in where a file names none, "LAT,LON,HEIGHT_M" where it states no position, and
 * "ID=LAT,LON,HEIGHT_M" overrides that radar's position. Fails if a path is missing or no scan is
 * found; otherwise what cannot be read is a warning. */
SQUALL_API squall_status squall_catalog_open(const char *const *paths, int path_count,
                                             const char *site, squall_catalog **catalog,
                                             squall_job *job);
SQUALL_API void squall_catalog_close(squall_catalog *catalog);

/* Scans count from 0, in order of site and then time. */
SQUALL_API int squall_catalog_count(const squall_catalog *catalog);
SQUALL_API squall_scan_info squall_catalog_scan(const squall_catalog *catalog, int scan);

/* ODIM_H5 and CfRadial files have variables, which are matched to the fields by their names. This
 * chooses others, as in "Velocity=VR,Reflectivity=DBZ". It fails if no file has one of them. */
SQUALL_API squall_status squall_catalog_choose(squall_catalog *catalog, const char *choices,
                                               squall_job *job);

/* Returns the name of one of the files' variables, or NULL past the last. The catalog owns it. */
SQUALL_API const char *squall_catalog_variable(const squall_catalog *catalog, int index);

/* Gives a field that is a variable under its own name, and reads the scans to learn its range. The
 * field lies from SQUALL_FIELD_COUNT up, and is good until the program ends. Its tree comes from
 * squall_dataset_trees_within, with an array of SQUALL_FIELD_CAPACITY. */
SQUALL_API squall_status squall_catalog_field(const squall_catalog *catalog, const char *variable,
                                              squall_field *field, squall_job *job);

/* Decodes a scan, keeping the gates of `fields` only. Several threads may do so at once. */
SQUALL_API squall_status squall_catalog_read(const squall_catalog *catalog, int scan,
                                             squall_fields fields, squall_volume **volume,
                                             squall_job *job);
/* The same, cleaned or with a storm's motion. */
SQUALL_API squall_status squall_catalog_analyse(const squall_catalog *catalog, int scan,
                                                squall_fields fields,
                                                const squall_analysis *analysis,
                                                squall_volume **volume, squall_job *job);

#endif
