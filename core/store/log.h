/* The transactions and the write-ahead log of a store that is being written. */
#ifndef SQ_LOG_H
#define SQ_LOG_H

#include "store/database.h"

/* Whether the store is a file under its own name, and no longer an atomic file in the making. */
bool sq_store_is_published(const sq_store *store);
squall_status sq_store_check_not_replaced(const sq_store *store, squall_job *job);

/* Starts a transaction for writing, unless one is under way. */
squall_status sq_store_begin(sq_store *store, squall_job *job);

/* Discards what was not committed, and leaves the store as one file if it can. Call it before the
 * connection closes. */
void sq_store_stop_writing(sq_store *store);

/* Deletes the log and the journal that belong to a database's path. */
void sq_remove_logs(const char *path);

#endif
