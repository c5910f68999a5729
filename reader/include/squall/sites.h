/* The compiled-in table of WSR-88D and TDWR sites. */
#ifndef SQUALL_SITES_H
#define SQUALL_SITES_H

#include "squall/volume.h"

/* Today's radars, in order of id. */
SQUALL_API const squall_site *squall_sites(int *count);

/* Finds a site of today, or one that was retired, by its id: in any case, and with or without the
 * first letter. NULL if there is none. */
SQUALL_API const squall_site *squall_site_find(const char *id);

/* Along the ground. */
SQUALL_API double squall_site_distance_km(const squall_site *site, double latitude_deg,
                                          double longitude_deg);

#endif
