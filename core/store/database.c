/* Opens, commits and closes the SQLite database behind a store. */
#include "store/database.h"

#include "base/cpu.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Nodes are stored as they lie in memory, and the format is little-endian."
#endif

enum { APPLICATION_ID = 0x5351554C /* SQUL */, BUSY_MS = 10000 };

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

squall_status sq_store_fail(sq_store *store, squall_job *job) {
  int code = sqlite3_errcode(store->db) & 255, system = sqlite3_system_errno(store->db);
  const char *cause = (code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && system ? strerror(system)
                      : code == SQLITE_BUSY ? "another program is writing to it"
                      : code == SQLITE_FULL ? "the disk is full"
                                            : sqlite3_errmsg(store->db);
  if (code == SQLITE_NOMEM)
    return SQ_NO_MEMORY(job);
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

/* Even a reader asks for write access, to recover from a writer that was killed. */
static squall_status connect_to(sq_store *store, const char *path, squall_job *job) {
  char *literal = path ? literal_name(path) : NULL;
  if (path && !literal)
    return SQ_NO_MEMORY(job);
  int result = sqlite3_open_v2(path ? literal : ":memory:", &store->db,
                               SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL);
  sqlite3_free(literal);
  if (result != SQLITE_OK)
    return sq_store_fail(store, job);
  /* A file's schema is input, and must not get to run anything. */
  static const int switches[] = {SQLITE_DBCONFIG_ENABLE_VIEW, SQLITE_DBCONFIG_ENABLE_TRIGGER,
                                 SQLITE_DBCONFIG_TRUSTED_SCHEMA};
  for (size_t i = 0; i < SQ_COUNT(switches); i++)
    sqlite3_db_config(store->db, switches[i], 0, NULL);
  sqlite3_drop_modules(store->db, NULL);
  sqlite3_busy_timeout(store->db, BUSY_MS);
  /* Debian's SQLite would write zeros over all that is deleted. */
  return sq_store_run(store, "PRAGMA secure_delete = OFF", job);
}

static void disconnect(sq_store *store) {
  sqlite3_finalize(store->get_brick);
  sqlite3_finalize(store->put_brick);
  sqlite3_finalize(store->drop_brick);
  sqlite3_close(store->db);
  store->get_brick = store->put_brick = store->drop_brick = NULL;
  store->db = NULL;
}

static squall_status ask(sq_store *store, const char *sql, int *answer, squall_job *job) {
  sqlite3_stmt *statement;
  SQ_TRY(sq_store_prepare(store, sql, &statement, job));
  squall_status status =
      sqlite3_step(statement) == SQLITE_ROW ? SQUALL_OK : sq_store_fail(store, job);
  *answer = sqlite3_column_int(statement, 0);
  sqlite3_finalize(statement);
  return status;
}

static squall_status open_existing(sq_store *store, squall_job *job) {
  int application = 0, version = 0;
  if (sq_is_database(store->name)) {
    SQ_TRY(connect_to(store, store->name, job));
    SQ_TRY(ask(store, "PRAGMA application_id", &application, job));
    SQ_TRY(ask(store, "PRAGMA user_version", &version, job));
  } else if (access(store->name, R_OK) != 0) {
    return SQ_FAIL(job, SQUALL_BAD_INPUT, "%s: cannot open: %s", store->name, strerror(errno));
  }
  if (application != APPLICATION_ID || version < 1)
    return SQ_FAIL(job, store->writable ? SQUALL_WRITE_FAILED : SQUALL_BAD_INPUT,
                   "%s: this is not a Squall store%s", store->name,
                   store->writable ? ", and it will not be overwritten" : "");
  if (version > SQ_STORE_VERSION)
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "%s: the store has format version %d, from a newer Squall. This one reads "
                   "up to version %d.",
                   store->name, version, SQ_STORE_VERSION);
  store->version = version;
  return store->writable ? SQUALL_OK : sq_store_run(store, "PRAGMA query_only = 1", job);
}

static squall_status start(sq_store *store, const char *path, squall_job *job) {
  if (path)
    SQ_TRY(sq_draft_begin(path, &store->draft, job));
  SQ_TRY(connect_to(store, store->draft.temporary, job));
  store->version = 1;
  SQ_TRY(sq_store_run_with(store, job,
                           "PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF;"
                           "PRAGMA application_id = %d; PRAGMA user_version = %d",
                           APPLICATION_ID, store->version));
  return sq_store_create_tables(store, job);
}

static squall_status make(const char *path, bool writable, bool replace, sq_store **store,
                          squall_job *job) {
  *store = NULL;
  sq_store *made = calloc(1, sizeof *made);
  if (!made)
    return SQ_NO_MEMORY(job);
  made->references = 1;
  sq_brief_lock_init(&made->lock);
  made->name = strdup(path ? path : "the store in memory");
  made->writable = writable;
  struct stat old;
  bool fresh = writable && (!path || replace || stat(path, &old) != 0 || !S_ISREG(old.st_mode) ||
                            old.st_size == 0);
  squall_status status = !made->name ? SQ_NO_MEMORY(job)
                         : fresh     ? start(made, path, job)
                                     : open_existing(made, job);
  if (status == SQUALL_OK) {
    *store = made;
    return status;
  }
  made->writable = false; /* leave a stranger's database as it is */
  sq_store_release(made);
  return status;
}

squall_status sq_store_open(const char *path, sq_store **store, squall_job *job) {
  return make(path, false, false, store, job);
}

squall_status sq_store_edit(const char *path, sq_store **store, squall_job *job) {
  return make(path, true, false, store, job);
}

squall_status sq_store_replace(const char *path, sq_store **store, squall_job *job) {
  return make(path, true, true, store, job);
}

int sq_store_version(const sq_store *store) {
  return store->version;
}

squall_status sq_store_size(sq_store *store, int64_t *bytes, squall_job *job) {
  static const char *const questions[] = {"PRAGMA page_size", "PRAGMA page_count",
                                          "PRAGMA freelist_count"};
  int answers[3] = {0};
  squall_status status = SQUALL_OK;
  pthread_mutex_lock(&store->lock);
  for (int i = 0; status == SQUALL_OK && i < 3; i++)
    status = ask(store, questions[i], &answers[i], job);
  pthread_mutex_unlock(&store->lock);
  *bytes = (int64_t)answers[0] * (answers[1] - answers[2]);
  return status;
}

/* Without a log, a transaction that stayed open would lock any writer out. */
bool sq_store_hold(sq_store *store) {
  squall_job job = {0};
  int edition = 0, moved = 0;
  sqlite3_stmt *mode = NULL;
  pthread_mutex_lock(&store->lock);
  sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
  const bool known =
      sq_store_run(store, "BEGIN; SELECT 1 FROM sqlite_master LIMIT 1", &job) == SQUALL_OK &&
      ask(store, "PRAGMA data_version", &edition, &job) == SQUALL_OK;
  const bool logged = known &&
                      sq_store_prepare(store, "PRAGMA journal_mode", &mode, &job) == SQUALL_OK &&
                      sqlite3_step(mode) == SQLITE_ROW &&
                      strcmp((const char *)sqlite3_column_text(mode, 0), "wal") == 0;
  sqlite3_finalize(mode);
  if (!logged)
    sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
  sqlite3_file_control(store->db, "main", SQLITE_FCNTL_HAS_MOVED, &moved);
  const bool changed = (known && store->has_edition && edition != store->edition) ||
                       (moved && access(store->name, F_OK) == 0);
  store->edition = store->has_edition ? store->edition : edition;
  store->has_edition |= known;
  pthread_mutex_unlock(&store->lock);
  return changed;
}

void sq_store_let_go(sq_store *store) {
  pthread_mutex_lock(&store->lock);
  sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
  pthread_mutex_unlock(&store->lock);
}

squall_status sq_store_allow_points(sq_store *store, squall_job *job) {
  pthread_mutex_lock(&store->lock);
  squall_status status = sq_store_run(store, "PRAGMA user_version = 2", job);
  store->version = 2;
  pthread_mutex_unlock(&store->lock);
  return status;
}

static squall_status commit(sq_store *store, squall_job *job) {
  if (!sqlite3_get_autocommit(store->db))
    SQ_TRY(sq_store_run(store, "COMMIT", job));
  if (!store->draft.temporary)
    return SQUALL_OK;
  disconnect(store);
  /* The log of a deleted store of this name would be played into the new one. */
  static const char *const endings[] = {"-wal", "-shm", "-journal"};
  for (size_t i = 0; i < SQ_COUNT(endings); i++) {
    char *stale = sqlite3_mprintf("%s%s", store->draft.path, endings[i]);
    if (stale)
      unlink(stale);
    sqlite3_free(stale);
  }
  SQ_TRY(sq_draft_publish(&store->draft, job));
  return connect_to(store, store->draft.path, job);
}

squall_status sq_store_commit(sq_store *store, squall_job *job) {
  pthread_mutex_lock(&store->lock);
  squall_status status = commit(store, job);
  pthread_mutex_unlock(&store->lock);
  return status;
}

void sq_store_rest(sq_store *store) {
  sq_store_let_go(store);
  pthread_mutex_lock(&store->lock);
  if (!store->draft.temporary)
    sqlite3_exec(
        store->db,
        "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 0; PRAGMA wal_checkpoint(PASSIVE)",
        NULL, NULL, NULL);
  pthread_mutex_unlock(&store->lock);
}

sq_store *sq_store_retain(sq_store *store) {
  store->references++;
  return store;
}

void sq_store_release(sq_store *store) {
  if (!store || --store->references > 0)
    return;
  if (store->writable && store->db) {
    /* At rest a store is one file, which opens from a read-only folder too. */
    sqlite3_busy_timeout(store->db, 0);
    sqlite3_exec(store->db, "ROLLBACK", NULL, NULL, NULL);
    sqlite3_exec(store->db, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
  }
  disconnect(store);
  sq_draft_end(&store->draft);
  pthread_mutex_destroy(&store->lock);
  free(store->name);
  free(store);
}

const char *sq_store_name(const sq_store *store) {
  return store->name;
}
