/* Raw volumes with a NRRD header, attached or not. docs/renderers.md lists what is read. */
#ifndef SQUALL_NRRD_H
#define SQUALL_NRRD_H

#include "squall/store.h"

SQUALL_API bool squall_is_nrrd(const char *path);

/* Never holds the whole volume in memory. An axis that is not of space is time, in steps of a
 * second from the entry's, whose `time_ms` ends a second after the last. Its other results are for
 * all together. */
SQUALL_API squall_status squall_store_add_nrrd(squall_store *store, const char *path,
                                               squall_entry *entry, squall_job *job);

#endif
