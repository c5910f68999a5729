/* Which radar a file comes from, and where it stands. */
#ifndef SQ_LOCATE_H
#define SQ_LOCATE_H

#include "level2.h"

/* Asks the file's contents, then its name, then `fallback`, which may be NULL. */
squall_site sq_locate(const sq_glimpse *glimpse, const char *name, const squall_site *fallback);

/* Looks a site up for a user, and says so if there is none. */
squall_status sq_require_site(const char *id, const squall_site **site, squall_job *job);

#endif
