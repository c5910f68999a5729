/* The site table, as the readers need it. */
#ifndef SQ_SITES_H
#define SQ_SITES_H

#include "base/base.h"
#include "squall/sites.h"

/* Where the radar of this id stood at a time; NULL if the table lacks it. */
const squall_site *sq_site_at(const char *id, int64_t time_ms);

/* Looks a site up for a user, and says so if there is none. */
squall_status sq_require_site(const char *id, const squall_site **site, squall_job *job);

#endif
