/* A store's life as a writer sees it: starting one, taking turns with other writers, committing,
 * and leaving it at rest.
 *
 * SQLite's own locks cannot keep writers apart, since they belong to a file, and a new store has no
 * file until its first commit. So a writer also holds a lock on the store's name, from before it
 * lists the trees until it has committed. */
#include "store/database.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* An empty file, such as mktemp leaves, is as good as none. */
static bool is_vacant(const char *path) {
  struct stat status;
  return stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0;
}

static bool is_published(const sq_store *store) {
  return !store->in_memory && !store->atomic_file.temporary;
}

/* A file that was copied over the store keeps its inode, but lacks the mark of our log. */
static bool is_replaced(const sq_store *store) {
  return is_published(store) &&
         (sq_vfs_has_moved(&store->vfs) || (store->logged && !sq_vfs_is_logged(&store->vfs)));
}

static squall_status check_not_replaced(const sq_store *store, squall_job *job) {
  return is_replaced(store) ? sq_store_is_gone(store, job) : SQUALL_OK;
}

/* The log of an earlier store of this name would be played into the one that is there now. */
static void remove_logs(const char *path) {
  static const char *const endings[] = {"-wal", "-shm", "-journal"};
  for (size_t i = 0; i < SQ_COUNT(endings); i++) {
    char *stale = sqlite3_mprintf("%s%s", path, endings[i]);
    if (stale)
      unlink(stale);
    sqlite3_free(stale);
  }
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
  if (store->db && is_published(store))
    return check_not_replaced(store, job);
  if (is_vacant(store->name))
    return store->db ? SQUALL_OK : start(store, job);
  /* Between turns a atomic file is empty, so nothing is lost if another writer has made the store.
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

static squall_status make(const char *path, bool replaces, sq_store **store, squall_job *job) {
  *store = sq_store_create(path);
  if (!*store)
    return SQ_NO_MEMORY(job);
  (*store)->writable = true;
  (*store)->replaces = replaces;
  const squall_status status = sq_store_take_turn(*store, job);
  if (status == SQUALL_OK)
    return status;
  (*store)->writable = false; /* leave a stranger's database as it is */
  sq_store_release(*store);
  *store = NULL;
  return status;
}

squall_status sq_store_edit(const char *path, sq_store **store, squall_job *job) {
  return make(path, false, store, job);
}

squall_status sq_store_replace(const char *path, sq_store **store, squall_job *job) {
  return make(path, true, store, job);
}

/* With a write-ahead log, readers go on while a published store grows. */
static squall_status start_log(sq_store *store, squall_job *job) {
  if (!is_published(store) || store->logged)
    return SQUALL_OK;
  SQ_TRY(sq_store_run(store, "SELECT 1 FROM sqlite_master LIMIT 1", job)); /* ends any recovery */
  if (!sq_vfs_is_logged(&store->vfs) && !sq_vfs_has_moved(&store->vfs))
    remove_logs(sqlite3_db_filename(store->db, "main"));
  SQ_TRY(sq_store_run(store,
                      "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 0;"
                      "SELECT 1 FROM sqlite_master LIMIT 1",
                      job));
  store->logged = sq_vfs_is_logged(&store->vfs);
  return SQUALL_OK;
}

squall_status sq_store_begin(sq_store *store, squall_job *job) {
  sq_writer_lock_renew(&store->turn);
  if (!sqlite3_get_autocommit(store->db))
    return SQUALL_OK;
  SQ_TRY(check_not_replaced(store, job));
  SQ_TRY(start_log(store, job));
  return sq_store_run(store, "BEGIN IMMEDIATE", job);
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
    remove_logs(store->atomic_file.path);
  SQ_TRY(sq_atomic_file_publish(&store->atomic_file, job));
  if (!vacant)
    remove_logs(store->atomic_file.path);
  store->replaces = false;
  return sq_store_connect(store, store->atomic_file.path, job);
}

static squall_status commit(sq_store *store, squall_job *job) {
  if (!store->db)
    return sq_store_is_gone(store, job);
  if (!sqlite3_get_autocommit(store->db))
    SQ_TRY(sq_store_run(store, "COMMIT", job));
  return store->atomic_file.temporary ? publish(store, job) : check_not_replaced(store, job);
}

squall_status sq_store_commit(sq_store *store, squall_job *job) {
  RETURN_LOCKED(store, commit(store, job));
}

squall_status sq_store_commit_over(sq_store *store, sq_store *old, squall_job *job) {
  store->turn = old->turn;
  old->turn = (sq_writer_lock){0};
  return sq_store_commit(store, job);
}

/* Moves the log into the database and empties it, as far as readers allow without waiting. */
static void checkpoint(sq_store *store) {
  sqlite3_busy_timeout(store->db, 0);
  sqlite3_wal_checkpoint_v2(store->db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
  sqlite3_busy_timeout(store->db, SQ_BUSY_MS);
}

void sq_store_rest(sq_store *store) {
  sq_store_let_go(store);
  pthread_mutex_lock(&store->lock);
  if (store->db && !is_replaced(store) &&
      (store->logged || (store->turn.path && start_log(store, &(squall_job){0}) == SQUALL_OK)))
    checkpoint(store);
  sq_writer_lock_drop(&store->turn);
  pthread_mutex_unlock(&store->lock);
}

bool sq_store_is_replaced(sq_store *store) {
  pthread_mutex_lock(&store->lock);
  const bool replaced = is_replaced(store);
  pthread_mutex_unlock(&store->lock);
  return replaced;
}

static bool never_wait(void *user, const char *stage, double fraction) {
  (void)user, (void)stage, (void)fraction;
  return false;
}

/* A store that was renamed gets what its log still holds, and one that was overwritten must not.
 * The log is then removed, unless another writer is at work under that name. */
static void leave_replaced(sq_store *store) {
  if (sq_vfs_has_moved(&store->vfs))
    checkpoint(store);
  const char *path = sqlite3_db_filename(store->db, "main");
  struct stat log;
  if (sq_writer_lock_take(&store->turn, path, &(squall_job){.progress = never_wait}) == SQUALL_OK &&
      stat(sqlite3_filename_wal(path), &log) == 0 && log.st_ino == store->vfs.log_inode)
    remove_logs(path);
}

void sq_store_stop_writing(sq_store *store) {
  sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
  if (!store->vfs.log_inode)
    return;
  if (is_replaced(store)) {
    leave_replaced(store);
    return;
  }
  /* At rest a store is one file. This fails, harmlessly, while another program has it open. */
  checkpoint(store);
  sqlite3_busy_timeout(store->db, 0);
  sqlite3_exec(store->db, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
}
