/* Gives each radar one id, where its files name it in several ways, or several radars share a name.
 */
#ifndef SQ_SITE_NAMES_H
#define SQ_SITE_NAMES_H

#include "reader/format.h"

/* Only the entries of formats in containers change. The result does not depend on their order. */
squall_status sq_name_sites(sq_entry *entries, size_t count, squall_job *job);

#endif
