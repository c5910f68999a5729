/* The inside of a store, shared by the files of this folder. */
#ifndef SQ_DATABASE_H
#define SQ_DATABASE_H

#include "base/draft.h"
#include "store/store.h"

#include <pthread.h>
#include <sqlite3.h>
#include <stdatomic.h>

struct sq_store {
  atomic_int references;
  pthread_mutex_t lock; /* round every use of the connection */
  sqlite3 *db;
  sqlite3_stmt *get_brick, *put_brick, *drop_brick; /* prepared on first use */
  char *name;
  bool writable;
  int version;
  bool has_edition;
  int edition;    /* SQLite's data_version, at the first hold */
  sq_draft draft; /* of a new file, until its first commit */
};

/* Turns the connection's last error into a message. */
squall_status sq_store_fail(sq_store *store, squall_job *job);
squall_status sq_store_damaged(const sq_store *store, const char *what, squall_job *job);

squall_status sq_store_run(sq_store *store, const char *sql, squall_job *job);
/* The same, with the conversions of sqlite3_mprintf. */
squall_status sq_store_run_with(sq_store *store, squall_job *job, const char *format, ...);
squall_status sq_store_prepare(sq_store *store, const char *sql, sqlite3_stmt **statement,
                               squall_job *job);

/* Makes the tables of an empty store. */
squall_status sq_store_create_tables(sq_store *store, squall_job *job);

#endif
