/* Starts a new store, takes turns with other writers, and commits.
 *
 * SQLite's own locks cannot keep writers apart, since they belong to a file, and a new store has no
 * file until its first commit. So a writer also holds a lock on the store's name, from before it
 * lists the trees until it has committed. */
#include "store/log.h"
#include "store/tables.h"

#include <sys/stat.h>

/* An empty file, such as mktemp leaves, is as good as none. */
static bool is_vacant(const char *path) {
  struct stat status;
  return stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0;
}

static squall_status start(sq_store *store, squall_job *job) {
  if (!store->in_memory)
    SQ_TRY(sq_atomic_file_begin(store->name, &store->atomic_file, job));
  SQ_TRY(sq_store_connect(store, store->atomic_file.temporary, job));
  store->version = 1;
  SQ_TRY(sq_store_run_with(store, job,
                           "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;"
                           "PRAGMA application_id = %d; PRAGMA user_version = %d",
                           SQ_APPLICATION_ID, store->version));
  return sq_store_create_tables(store, job);
}

static squall_status take_turn(sq_store *store, squall_job *job) {
  if (store->in_memory || store->replaces || store->turn.path)
    return store->db ? SQUALL_OK : start(store, job);
  SQ_TRY(sq_writer_lock_take(&store->turn, store->name, job));
  if (store->db && sq_store_is_published(store))
    return sq_store_check_not_replaced(store, job);
  if (is_vacant(store->name))
    return store->db ? SQUALL_OK : start(store, job);
  /* Between turns an atomic file is empty, so nothing is lost if another writer has made the store.
   */
  sq_store_disconnect(store);
  sq_atomic_file_end(&store->atomic_file);
  return sq_store_open_file(store, job);
}

squall_status sq_store_take_turn(sq_store *store, squall_job *job) {
  if (!store->writable)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: cannot write: it is open for reading", store->name);
  pthread_mutex_lock(&store->lock);
  const squall_status status = take_turn(store, job);
  if (status != SQUALL_OK)
    sq_writer_lock_drop(&store->turn);
  pthread_mutex_unlock(&store->lock);
  return status;
}

void sq_store_end_turn(sq_store *store) {
  pthread_mutex_lock(&store->lock);
  if (!store->db || sqlite3_get_autocommit(store->db))
    sq_writer_lock_drop(&store->turn);
  pthread_mutex_unlock(&store->lock);
}

static squall_status publish(sq_store *store, squall_job *job) {
  SQ_TRY(sq_writer_lock_take(&store->turn, store->name, job));
  const bool vacant = is_vacant(store->atomic_file.path);
  if (!vacant && !store->replaces)
    return SQ_FAIL(job, SQUALL_WRITE_FAILED,
                   "%s: cannot write: another program has made a file of this name meanwhile",
                   store->name);
  sq_store_disconnect(store);
  /* A store that is being replaced keeps its log for as long as it keeps its name. */
  if (vacant)
    sq_remove_logs(store->atomic_file.path);
  SQ_TRY(sq_atomic_file_publish(&store->atomic_file, job));
  if (!vacant)
    sq_remove_logs(store->atomic_file.path);
  store->replaces = false;
  return sq_store_connect(store, store->atomic_file.path, job);
}

static squall_status commit(sq_store *store, squall_job *job) {
  if (!store->db)
    return sq_store_is_gone(store, job);
  if (!sqlite3_get_autocommit(store->db))
    SQ_TRY(sq_store_run(store, "COMMIT", job));
  return store->atomic_file.temporary ? publish(store, job)
                                      : sq_store_check_not_replaced(store, job);
}

squall_status sq_store_commit(sq_store *store, squall_job *job) {
  RETURN_LOCKED(store, commit(store, job));
}

squall_status sq_store_commit_over(sq_store *store, sq_store *old, squall_job *job) {
  store->turn = old->turn;
  old->turn = (sq_writer_lock){0};
  return sq_store_commit(store, job);
}
