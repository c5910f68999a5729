/* A table of points, as spreadsheets save it. */
#ifndef SQ_CSV_H
#define SQ_CSV_H

#include <stdbool.h>
#include <stddef.h>

enum { CSV_MAX_BYTES = 1 << 30, CSV_MAX_ROWS = 10000000 };

typedef struct {
  const char *text; /* as it came, without its line ending */
  size_t length;
  int missing;     /* cells that it has fewer than the header */
  double point[3]; /* latitude, longitude from -180 to 180, and height in metres; or NaN */
} csv_row;

typedef struct {
  char separator;
  bool decimal_comma;
  csv_row header, *rows;
  size_t count;
  size_t placeless, first_placeless; /* rows with no position, and the line of the first */
  char unitless[64];                 /* the name of the heights' column, if that gives no unit */
  char *converted;                   /* from UTF-16 */
  char error[500];
} csv_table;

/* Where the header's next column of this name ends, from `*at` on. Returns false if there is none.
 */
bool csv_find_column(const csv_table *table, const char *name, const char **at);

/* The rows point into `data`. On failure `error` names the line and the cause. */
bool csv_parse(const char *data, size_t size, csv_table *table);
void csv_free(csv_table *table);

#endif
