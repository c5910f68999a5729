/* Which radar a file comes from, and where it stands. */
#ifndef SQ_LOCATE_H
#define SQ_LOCATE_H

#include "reader/level2/outline.h"

/* What a user says of the site: an id of the table, a place, or both. */
typedef struct {
  squall_site site; /* with an empty id if none was given */
  bool placed;
} sq_site_hint;

/* Reads "ID", "LAT,LON,HEIGHT_M" or "ID=LAT,LON,HEIGHT_M". NULL or empty text is no hint. */
squall_status sq_parse_site_hint(const char *text, sq_site_hint *hint, squall_job *job);

/* Asks the file's contents, then its name, then the hint. If the file's antenna height was not
 * believed, `stated_height_m` gets it, and otherwise NaN. */
squall_site sq_locate(const sq_part *part, const char *name, const sq_site_hint *hint,
                      double *stated_height_m);

#endif
