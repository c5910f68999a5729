/* Opens, queries and closes the SQLite database behind a store. */
#include "store/database.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Nodes are stored as they lie in memory, and the format is little-endian."
#endif

/* The prefix keeps SQLite from taking a name such as "file:x?mode=ro" for a URI. */
static char *literal_name(const char *path) {
  return sqlite3_mprintf("%s%s", path[0] == '/' ? "" : "./", path);
}

bool sq_is_database(const char *path) {
  char start[16];
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
    return false;
  /* Through SQLite's own files: closing another descriptor would drop this process's locks. */
  sqlite3 *db;
  sqlite3_file *file = NULL;
  char *literal = literal_name(path);
  if (!literal)
    return false;
  if (sqlite3_open_v2(literal, &db, SQLITE_OPEN_READONLY, NULL) == SQLITE_OK)
    sqlite3_file_control(db, "main", SQLITE_FCNTL_FILE_POINTER, &file);
  bool is = file && file->pMethods &&
            file->pMethods->xRead(file, start, sizeof start, 0) == SQLITE_OK &&
            memcmp(start, "SQLite format 3", sizeof start) == 0;
  sqlite3_close(db);
  sqlite3_free(literal);
  return is;
}

squall_status sq_store_damaged(const sq_store *store, const char *what, squall_job *job) {
  return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: the store is damaged: %s", store->name, what);
}

squall_status sq_store_is_gone(const sq_store *store, squall_job *job) {
  return SQ_FAIL(job, store->writable ? SQUALL_WRITE_FAILED : SQUALL_BAD_INPUT,
                 "%s: the store was deleted or replaced while it was open", store->name);
}

squall_status sq_store_fail(sq_store *store, squall_job *job) {
  int code = sqlite3_errcode(store->db) & 255, system = sqlite3_system_errno(store->db);
  const char *cause = (code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && system ? strerror(system)
                      : code == SQLITE_BUSY ? "another program has it locked"
                      : code == SQLITE_FULL ? "the disk is full"
                                            : sqlite3_errmsg(store->db);
  if (code == SQLITE_NOMEM)
    return SQ_NO_MEMORY(job);
  if (!store->in_memory && sq_vfs_has_moved(&store->vfs))
    return sq_store_is_gone(store, job);
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR)
    return sq_store_damaged(store, cause, job);
  return SQ_FAIL(job, store->writable ? SQUALL_WRITE_FAILED : SQUALL_BAD_INPUT, "%s: cannot %s: %s",
                 store->name, store->writable ? "write" : "read", cause);
}

squall_status sq_store_run(sq_store *store, const char *sql, squall_job *job) {
  return sqlite3_exec(store->db, sql, NULL, NULL, NULL) == SQLITE_OK ? SQUALL_OK
                                                                     : sq_store_fail(store, job);
}

squall_status sq_store_run_with(sq_store *store, squall_job *job, const char *format, ...) {
  va_list values;
  va_start(values, format);
  char *sql = sqlite3_vmprintf(format, values);
  va_end(values);
  squall_status status = sql ? sq_store_run(store, sql, job) : SQ_NO_MEMORY(job);
  sqlite3_free(sql);
  return status;
}

squall_status sq_store_prepare(sq_store *store, const char *sql, sqlite3_stmt **statement,
                               squall_job *job) {
  return sqlite3_prepare_v2(store->db, sql, -1, statement, NULL) == SQLITE_OK
             ? SQUALL_OK
             : sq_store_fail(store, job);
}

squall_status sq_store_ask(sq_store *store, int64_t *answer, squall_job *job, const char *format,
                           ...) {
  va_list values;
  va_start(values, format);
  char *sql = sqlite3_vmprintf(format, values);
  va_end(values);
  sqlite3_stmt *row = NULL;
  squall_status status = sql ? sq_store_prepare(store, sql, &row, job) : SQ_NO_MEMORY(job);
  if (status == SQUALL_OK && sqlite3_step(row) != SQLITE_ROW)
    status = sq_store_fail(store, job);
  *answer = status == SQUALL_OK ? sqlite3_column_int64(row, 0) : 0;
  sqlite3_finalize(row);
  sqlite3_free(sql);
  return status;
}

/* Takes over `name`, which is NULL if out of memory. */
static squall_status open_connection(sq_store *store, char *name, int flags, squall_job *job) {
  if (!name)
    return SQ_NO_MEMORY(job);
  const int result = sqlite3_open_v2(name, &store->db, flags | SQLITE_OPEN_NOMUTEX,
                                     sq_vfs_register(&store->vfs, !store->frozen));
  sqlite3_free(name);
  if (result != SQLITE_OK) {
    store->vfs.database = NULL; /* SQLite has freed it */
    return sq_store_fail(store, job);
  }
  /* A file's schema is input, and must not get to run anything. */
  static const int switches[] = {SQLITE_DBCONFIG_ENABLE_VIEW, SQLITE_DBCONFIG_ENABLE_TRIGGER,
                                 SQLITE_DBCONFIG_TRUSTED_SCHEMA};
  for (size_t i = 0; i < SQ_COUNT(switches); i++)
    sqlite3_db_config(store->db, switches[i], 0, NULL);
  sqlite3_drop_modules(store->db, NULL);
  sqlite3_busy_timeout(store->db, SQ_BUSY_MS);
  /* Debian's SQLite would write zeros over all that is deleted. */
  return sq_store_run(store, "PRAGMA secure_delete = OFF", job);
}

/* Even a reader asks for write access, to recover from a writer that was killed. */
squall_status sq_store_connect(sq_store *store, const char *path, squall_job *job) {
  return open_connection(store, path ? literal_name(path) : sqlite3_mprintf(":memory:"),
                         SQLITE_OPEN_READWRITE, job);
}

void sq_store_disconnect(sq_store *store) {
  sqlite3_finalize(store->get_brick);
  sqlite3_finalize(store->put_brick);
  sqlite3_finalize(store->drop_brick);
  /* A file that was copied over the store must not receive the old store's log. */
  if (store->vfs.log_inode && !sq_vfs_is_logged(&store->vfs))
    sqlite3_db_config(store->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
  sqlite3_close(store->db);
  sq_vfs_unregister(&store->vfs);
  store->get_brick = store->put_brick = store->drop_brick = NULL;
  store->db = NULL;
  store->logged = store->has_edition = false;
}

/* SQLite reads a database that keeps a log by way of two more files, the log and its index. In a
 * folder where it cannot make them, a log that is there is indexed in memory, and a database
 * without one is declared immutable (sqlite.org/wal.html, sections 5 and 8). */
static squall_status connect_frozen(sq_store *store, squall_job *job) {
  const char *path = sqlite3_db_filename(store->db, "main");
  sqlite3_str *uri = sqlite3_str_new(NULL);
  sqlite3_str_appendall(uri, "file:");
  for (const char *at = path; *at; at++)
    sqlite3_str_appendf(uri, *at == '/' ? "/" : "%%%02X", (unsigned char)*at);
  if (!sq_vfs_is_logged(&store->vfs) || access(sqlite3_filename_wal(path), F_OK) != 0)
    sqlite3_str_appendall(uri, "?immutable=1");
  sq_store_disconnect(store);
  store->frozen = true;
  SQ_TRY(
      open_connection(store, sqlite3_str_finish(uri), SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, job));
  return sq_store_run(store, "PRAGMA locking_mode = EXCLUSIVE", job);
}

static squall_status read_application(sq_store *store, int64_t *application, squall_job *job) {
  SQ_TRY(sq_store_connect(store, store->name, job));
  const squall_status status = sq_store_ask(store, application, job, "PRAGMA application_id");
  const int code = sqlite3_errcode(store->db) & 255;
  if (status == SQUALL_OK || store->writable || sq_vfs_has_moved(&store->vfs) ||
      (code != SQLITE_CANTOPEN && code != SQLITE_READONLY))
    return status;
  SQ_TRY(connect_frozen(store, job));
  return sq_store_ask(store, application, job, "PRAGMA application_id");
}

squall_status sq_store_open_file(sq_store *store, squall_job *job) {
  int64_t application = 0, version = 0;
  if (sq_is_database(store->name)) {
    SQ_TRY(read_application(store, &application, job));
    SQ_TRY(sq_store_ask(store, &version, job, "PRAGMA user_version"));
  } else if (access(store->name, R_OK) != 0) {
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: cannot open: %s", store->name, strerror(errno));
  }
  if (application != SQ_APPLICATION_ID || version < 1)
    return SQ_FAIL(job, store->writable ? SQUALL_WRITE_FAILED : SQUALL_BAD_INPUT,
                   "%s: this is not a Squall store%s", store->name,
                   store->writable ? ", and it will not be overwritten" : "");
  if (version > SQ_STORE_VERSION)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: the store has format version %d, from a newer Squall. This one reads "
                   "up to version %d.",
                   store->name, (int)version, SQ_STORE_VERSION);
  store->version = (int)version;
  return store->writable ? SQUALL_OK : sq_store_run(store, "PRAGMA query_only = 1", job);
}

int sq_store_version(const sq_store *store) {
  return store->version;
}

squall_status sq_store_size(sq_store *store, int64_t *bytes, squall_job *job) {
  static const char *const questions[] = {"PRAGMA page_size", "PRAGMA page_count",
                                          "PRAGMA freelist_count"};
  int64_t answers[3] = {0};
  squall_status status = SQUALL_OK;
  pthread_mutex_lock(&store->lock);
  for (int i = 0; status == SQUALL_OK && i < 3; i++)
    status = sq_store_ask(store, &answers[i], job, "%s", questions[i]);
  pthread_mutex_unlock(&store->lock);
  *bytes = answers[0] * (answers[1] - answers[2]);
  return status;
}

/* A number that changes when another connection commits. For a frozen store it is a hash of the
 * sizes and times of its files. */
static bool read_edition(sq_store *store, int64_t *edition) {
  if (!store->frozen)
    return sq_store_ask(store, edition, &(squall_job){0}, "PRAGMA data_version") == SQUALL_OK;
  const char *path = sqlite3_db_filename(store->db, "main");
  uint64_t hash = SQ_HASH_START;
  for (int log = 0; log < 2; log++) {
    struct stat status;
    if (stat(log ? sqlite3_filename_wal(path) : path, &status) == 0)
      hash = SQ_HASH(SQ_HASH(hash, status.st_size), status.st_mtim);
  }
  *edition = (int64_t)hash;
  return true;
}

bool sq_store_hold(sq_store *store) {
  int64_t edition = 0;
  pthread_mutex_lock(&store->lock);
  sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
  const bool known = sq_store_run(store, "BEGIN; SELECT 1 FROM sqlite_master LIMIT 1",
                                  &(squall_job){0}) == SQUALL_OK &&
                     read_edition(store, &edition);
  /* Without a log, a transaction that stayed open would lock any writer out. */
  if (!known || !sq_vfs_is_logged(&store->vfs))
    sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
  const bool changed = (known && store->has_edition && edition != store->edition) ||
                       (sq_vfs_has_moved(&store->vfs) && access(store->name, F_OK) == 0);
  store->edition = store->has_edition ? store->edition : edition;
  store->has_edition |= known;
  pthread_mutex_unlock(&store->lock);
  return changed;
}

bool sq_store_has_other_writer(sq_store *store) {
  int64_t edition = 0;
  pthread_mutex_lock(&store->lock);
  const bool known = read_edition(store, &edition);
  const bool changed = !known || (store->has_edition && edition != store->edition);
  store->edition = edition;
  store->has_edition = known;
  pthread_mutex_unlock(&store->lock);
  return changed;
}

void sq_store_let_go(sq_store *store) {
  pthread_mutex_lock(&store->lock);
  sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
  pthread_mutex_unlock(&store->lock);
}

/* The file is asked, since another writer may have raised its version. */
squall_status sq_store_allow_points(sq_store *store, bool rounded, squall_job *job) {
  pthread_mutex_lock(&store->lock);
  int64_t version = 0;
  squall_status status = sq_store_ask(store, &version, job, "PRAGMA user_version");
  store->version = (int)SQ_MAX(version, rounded ? 3 : 2);
  if (status == SQUALL_OK)
    status = sq_store_run_with(store, job, "PRAGMA user_version = %d", store->version);
  pthread_mutex_unlock(&store->lock);
  return status;
}

const char *sq_store_name(const sq_store *store) {
  return store->name;
}
