/* The inside of a store, shared by the files of this folder. */
#ifndef SQ_DATABASE_H
#define SQ_DATABASE_H

#include "base/atomic_file.h"
#include "base/lock.h"
#include "store/store.h"
#include "store/vfs.h"

#include <pthread.h>
#include <stdatomic.h>

enum { SQ_APPLICATION_ID = 0x5351554C /* These are the letters SQUL. */, SQ_BUSY_MS = 10000 };

struct sq_store {
  atomic_int references;
  pthread_mutex_t lock; /* This is held round every use of the connection. */
  sqlite3 *db;
  sq_vfs vfs;
  sqlite3_stmt *get_brick, *put_brick, *drop_brick; /* These are prepared on first use. */
  char *name;
  bool writable, in_memory;
  int version;
  bool has_edition;
  /* An edition tells states of the store apart. This is the one that was found when it was first
   * asked for. */
  int64_t edition;
  bool frozen; /* The store is read without locks, so SQLite does not notice a writer. */

  sq_atomic_file atomic_file; /* A new store lives here until its first commit. */
  bool replaces;              /* The atomic file may take the place of another file. */
  bool logged;         /* This writer has started the write-ahead log, or found it started. */
  sq_writer_lock turn; /* This is held while this writer has its turn. */
};

/* Evaluates `call` with the connection locked. */
#define RETURN_LOCKED(store, call)                                                                 \
  pthread_mutex_lock(&(store)->lock);                                                              \
  squall_status locked_status = (call);                                                            \
  pthread_mutex_unlock(&(store)->lock);                                                            \
  return locked_status

squall_status sq_store_connect(sq_store *store, const char *path, squall_job *job);
void sq_store_disconnect(sq_store *store);
/* Connects to the file of the store's name, and checks that it is a store that can be read. */
squall_status sq_store_open_file(sq_store *store, squall_job *job);

/* Turns the connection's last error into a message. */
squall_status sq_store_fail(sq_store *store, squall_job *job);
squall_status sq_store_damaged(const sq_store *store, const char *what, squall_job *job);
squall_status sq_store_is_gone(const sq_store *store, squall_job *job);

squall_status sq_store_run(sq_store *store, const char *sql, squall_job *job);
/* Runs SQL that is formatted with the conversions of sqlite3_mprintf. */
squall_status sq_store_run_with(sq_store *store, squall_job *job, const char *format, ...);
/* Runs a formatted query whose answer is one integer. */
squall_status sq_store_ask(sq_store *store, int64_t *answer, squall_job *job, const char *format,
                           ...);
squall_status sq_store_prepare(sq_store *store, const char *sql, sqlite3_stmt **statement,
                               squall_job *job);

#endif
