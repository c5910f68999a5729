/* SQL is put together from the column lists alone; every value is bound. */
#include "store/rows.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static int64_t integer_at(const sq_column_spec *column, const char *at) {
  return column->type == SQ_BOOL  ? *(const bool *)at
         : column->type == SQ_INT ? *(const int *)at
                                  : *(const int64_t *)at;
}

static int64_t checksum(const sq_table *table, int64_t tree, const char *row) {
  uint64_t hash = SQ_HASH(SQ_HASH_START, tree);
  for (const sq_column_spec *c = table->columns; c < table->columns + table->count; c++) {
    const char *at = row + c->offset;
    if (c->type == SQ_TEXT) {
      hash = sq_hash(hash, at, strlen(at) + 1);
    } else if (c->type == SQ_REAL) { /* SQLite keeps neither NaN nor the sign of zero */
      double value = isnan(*(const double *)at) ? INFINITY : *(const double *)at + 0.0;
      hash = SQ_HASH(hash, value);
    } else {
      int64_t value = integer_at(c, at);
      hash = SQ_HASH(hash, value);
    }
  }
  return (int64_t)hash;
}

static squall_status prepare_built(sq_store *store, sqlite3_str *text, sqlite3_stmt **statement,
                                   squall_job *job) {
  char *sql = sqlite3_str_finish(text);
  squall_status status = sql ? sq_store_prepare(store, sql, statement, job) : SQ_NO_MEMORY(job);
  sqlite3_free(sql);
  return status;
}

static squall_status run_once(sq_store *store, sqlite3_stmt *statement, squall_job *job) {
  squall_status status =
      sqlite3_step(statement) == SQLITE_DONE ? SQUALL_OK : sq_store_fail(store, job);
  sqlite3_finalize(statement);
  return status;
}

squall_status sq_table_create(sq_store *store, const sq_table *table, squall_job *job) {
  static const char *const types[] = {"INTEGER", "INTEGER", "INTEGER", "REAL", "TEXT"};
  sqlite3_str *text = sqlite3_str_new(store->db);
  sqlite3_str_appendf(text, "CREATE TABLE %s(\n  tree INTEGER NOT NULL", table->name);
  for (int i = 0; i < table->count; i++)
    sqlite3_str_appendf(text, ",\n  %s %s", table->columns[i].name, types[table->columns[i].type]);
  sqlite3_str_appendf(text, ",\n  checksum INTEGER,\n  %s)", table->constraint);
  sqlite3_stmt *statement;
  SQ_TRY(prepare_built(store, text, &statement, job));
  return run_once(store, statement, job);
}

squall_status sq_table_insert(sq_store *store, const sq_table *table, int64_t tree, const void *row,
                              squall_job *job) {
  sqlite3_str *text = sqlite3_str_new(store->db);
  sqlite3_str_appendf(text, "INSERT INTO %s VALUES(?", table->name);
  for (int i = 0; i <= table->count; i++)
    sqlite3_str_appendall(text, ", ?");
  sqlite3_str_appendall(text, ")");
  sqlite3_stmt *statement;
  SQ_TRY(prepare_built(store, text, &statement, job));
  sqlite3_bind_int64(statement, 1, tree);
  for (int i = 0; i < table->count; i++) {
    const sq_column_spec *c = &table->columns[i];
    const char *at = (const char *)row + c->offset;
    if (c->type == SQ_TEXT)
      sqlite3_bind_text(statement, i + 2, at, -1, SQLITE_STATIC);
    else if (c->type == SQ_REAL)
      sqlite3_bind_double(statement, i + 2, *(const double *)at);
    else
      sqlite3_bind_int64(statement, i + 2, integer_at(c, at));
  }
  sqlite3_bind_int64(statement, table->count + 2, checksum(table, tree, row));
  return run_once(store, statement, job);
}

squall_status sq_table_select(sq_store *store, const sq_table *table, const char *clause,
                              sqlite3_stmt **statement, squall_job *job) {
  sqlite3_str *text = sqlite3_str_new(store->db);
  sqlite3_str_appendall(text, "SELECT tree");
  for (int i = 0; i < table->count; i++)
    sqlite3_str_appendf(text, ", %s", table->columns[i].name);
  sqlite3_str_appendf(text, ", checksum FROM %s %s", table->name, clause);
  return prepare_built(store, text, statement, job);
}

bool sq_table_read(const sq_table *table, sqlite3_stmt *statement, void *row) {
  for (int i = 0; i < table->count; i++) {
    const sq_column_spec *c = &table->columns[i];
    char *at = (char *)row + c->offset;
    bool null = sqlite3_column_type(statement, i + 1) == SQLITE_NULL;
    const unsigned char *text = c->type == SQ_TEXT ? sqlite3_column_text(statement, i + 1) : NULL;
    if (c->type == SQ_TEXT)
      snprintf(at, c->size, "%s", text ? (const char *)text : "");
    else if (c->type == SQ_REAL)
      *(double *)at = null ? NAN : sqlite3_column_double(statement, i + 1);
    else if (c->type == SQ_BOOL)
      *(bool *)at = sqlite3_column_int(statement, i + 1) != 0;
    else if (c->type == SQ_INT)
      *(int *)at = sqlite3_column_int(statement, i + 1);
    else
      *(int64_t *)at = sqlite3_column_int64(statement, i + 1);
  }
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
  return true; /* so that the checks behind this one are reached */
#else
  return checksum(table, sqlite3_column_int64(statement, 0), row) ==
         sqlite3_column_int64(statement, table->count + 1);
#endif
}
