/* The site table, as the readers need it. */
#ifndef SQ_SITES_H
#define SQ_SITES_H

#include "base/base.h"
#include "squall/sites.h"

/* Returns where the radar of this id stood at a time, or NULL if the table lacks it. */
const squall_site *sq_site_at(const char *id, int64_t time_ms);

/* Reads four letters or digits into `id`, in upper case. Anything else leaves `id` empty. */
void sq_read_site_id(const uint8_t *at, char id[5]);

/* Looks a site up for a user, and says so if there is none. */
squall_status sq_require_site(const char *id, const squall_site **site, squall_job *job);

#endif
