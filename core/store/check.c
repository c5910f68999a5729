/* The checks of a store's file as a whole, which no single tree's checksums cover. */
#include "store/log.h"

#include <string.h>

static const char *const tree_tables[] = {"bricks", "nodes", "sources"};

static squall_status check_pages(sq_store *store, squall_job *job) {
  sqlite3_stmt *row;
  SQ_TRY(sq_store_prepare(store, "PRAGMA integrity_check(1)", &row, job));
  squall_status status = sqlite3_step(row) == SQLITE_ROW ? SQUALL_OK : sq_store_fail(store, job);
  const char *answer = (const char *)sqlite3_column_text(row, 0);
  if (status == SQUALL_OK && (!answer || strcmp(answer, "ok") != 0))
    status = sq_store_damaged(store, "its pages fail SQLite's check", job);
  sqlite3_finalize(row);
  return status;
}

squall_status sq_store_check_pages(sq_store *store, squall_job *job) {
  RETURN_LOCKED(store, check_pages(store, job));
}

static squall_status check_strays(sq_store *store, squall_job *job) {
  for (size_t i = 0; i < SQ_COUNT(tree_tables); i++) {
    int64_t found;
    SQ_TRY(sq_store_ask(store, &found, job,
                        "SELECT EXISTS (SELECT 1 FROM %s WHERE tree NOT IN "
                        "(SELECT tree FROM trees))",
                        tree_tables[i]));
    if (found)
      return sq_store_damaged(store, "the description of a tree is missing", job);
  }
  return SQUALL_OK;
}

squall_status sq_store_check_strays(sq_store *store, squall_job *job) {
  RETURN_LOCKED(store, check_strays(store, job));
}

static squall_status drop_strays(sq_store *store, squall_job *job) {
  SQ_TRY(sq_store_begin(store, job));
  for (size_t i = 0; i < SQ_COUNT(tree_tables); i++)
    SQ_TRY(sq_store_run_with(
        store, job, "DELETE FROM %s WHERE tree NOT IN (SELECT tree FROM trees)", tree_tables[i]));
  return SQUALL_OK;
}

squall_status sq_store_drop_strays(sq_store *store, squall_job *job) {
  RETURN_LOCKED(store, drop_strays(store, job));
}

static squall_status check_totals(sq_store *store, const sq_head *head, squall_job *job) {
  int64_t bytes, sources;
  const long long id = head->id;
  SQ_TRY(sq_store_ask(store, &bytes, job, "SELECT sum(length(data)) FROM bricks WHERE tree = %lld",
                      id));
  SQ_TRY(sq_store_ask(store, &sources, job, "SELECT count(*) FROM sources WHERE tree = %lld", id));
  return bytes == head->info.brick_bytes && sources == head->info.source_count
             ? SQUALL_OK
             : sq_store_damaged(store, "the rows of a tree do not add up to its description", job);
}

squall_status sq_store_check_totals(sq_store *store, const sq_head *head, squall_job *job) {
  RETURN_LOCKED(store, check_totals(store, head, job));
}

bool sq_store_still_has(sq_store *store, const sq_head *head) {
  int64_t found = 0;
  pthread_mutex_lock(&store->lock);
  const squall_status status =
      sq_store_ask(store, &found, &(squall_job){0},
                   "SELECT count(*) FROM trees WHERE tree = %lld AND recipe = %lld",
                   (long long)head->id, (long long)head->recipe);
  pthread_mutex_unlock(&store->lock);
  return status != SQUALL_OK || found;
}
