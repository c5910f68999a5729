/* Which radar a file comes from, and where it stands. */
#ifndef SQ_LOCATE_H
#define SQ_LOCATE_H

#include "squall/volume.h"

/* What a file says of its radar. Either id may be empty. */
typedef struct {
  char id[8];        /* Its radials give this id. */
  char header_id[5]; /* Its header gives this one. */
  bool placed;       /* It gives the three numbers below. */
  double latitude_deg, longitude_deg, height_m;
} sq_stated_site;

/* What a user says of the site: an id of the table, a place, or both. */
typedef struct {
  squall_site site; /* Its id is empty if none was given. */
  bool placed;
} sq_site_hint;

/* Reads "ID", "LAT,LON,HEIGHT_M" or "ID=LAT,LON,HEIGHT_M". NULL or empty text is no hint. */
squall_status sq_parse_site_hint(const char *text, sq_site_hint *hint, squall_job *job);

/* Asks the file's contents, then its name, then the hint. If the file's antenna height was not
 * believed, `stated_height_m` gets it, and otherwise NaN. */
squall_site sq_locate(const sq_stated_site *file, int64_t time_ms, const char *name,
                      const sq_site_hint *hint, double *stated_height_m);

#endif
