/* Structs as rows of a table, column by column, with a checksum, since SQLite keeps none. */
#ifndef SQ_ROWS_H
#define SQ_ROWS_H

#include "store/database.h"

typedef enum { SQ_BOOL, SQ_INT, SQ_INT64, SQ_REAL, SQ_TEXT } sq_column_type;

typedef struct {
  const char *name;
  sq_column_type type;
  size_t offset, size;
} sq_column_spec;

// clang-format off
#define SQ_COLUMN(name, type, row, member) {name, type, offsetof(row, member), sizeof(((row *)0)->member)}
// clang-format on

/* A table has the column `tree`, then these, then `checksum`. */
typedef struct {
  const char *name;
  const sq_column_spec *columns;
  int count;
  const char *constraint;
} sq_table;

squall_status sq_table_create(sq_store *store, const sq_table *table, squall_job *job);
squall_status sq_table_insert(sq_store *store, const sq_table *table, int64_t tree, const void *row,
                              squall_job *job);

/* `clause` is the SQL after the table's name. The statement's first column is `tree`. */
squall_status sq_table_select(sq_store *store, const sq_table *table, const char *clause,
                              sqlite3_stmt **statement, squall_job *job);

/* Reads the statement's current row into a zeroed struct. Returns false if it is damaged. */
bool sq_table_read(const sq_table *table, sqlite3_stmt *statement, void *row);

#endif
