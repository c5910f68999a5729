/* A writer's transactions, and the write-ahead log that lets readers go on meanwhile. The store may
 * be deleted or replaced at any moment, and its log must then never reach the file that follows. */
#include "store/log.h"

#include <sys/stat.h>
#include <unistd.h>

bool sq_store_is_published(const sq_store *store) {
  return !store->in_memory && !store->atomic_file.temporary;
}

/* A file that was copied over the store keeps its inode, but lacks the mark of our log. */
static bool is_replaced(const sq_store *store) {
  return sq_store_is_published(store) &&
         (sq_vfs_has_moved(&store->vfs) || (store->logged && !sq_vfs_is_logged(&store->vfs)));
}

squall_status sq_store_check_not_replaced(const sq_store *store, squall_job *job) {
  return is_replaced(store) ? sq_store_is_gone(store, job) : SQUALL_OK;
}

/* The log of an earlier store of this name would be played into the one that is there now. */
void sq_remove_logs(const char *path) {
  static const char *const endings[] = {"-wal", "-shm", "-journal"};
  for (size_t i = 0; i < SQ_COUNT(endings); i++) {
    char *stale = sqlite3_mprintf("%s%s", path, endings[i]);
    if (stale)
      unlink(stale);
    sqlite3_free(stale);
  }
}

/* With a write-ahead log, readers go on while a published store grows. */
static squall_status start_log(sq_store *store, squall_job *job) {
  if (!sq_store_is_published(store) || store->logged)
    return SQUALL_OK;
  SQ_TRY(sq_store_run(store, "SELECT 1 FROM sqlite_master LIMIT 1", job)); /* ends any recovery */
  if (!sq_vfs_is_logged(&store->vfs) && !sq_vfs_has_moved(&store->vfs))
    sq_remove_logs(sqlite3_db_filename(store->db, "main"));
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
  SQ_TRY(sq_store_check_not_replaced(store, job));
  SQ_TRY(start_log(store, job));
  return sq_store_run(store, "BEGIN IMMEDIATE", job);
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
    sq_remove_logs(path);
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
