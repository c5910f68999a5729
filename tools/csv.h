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
  double point[3]; /* latitude, longitude from -180 to 180, and height in metres */
} csv_row;

typedef struct {
  char separator;
  bool decimal_comma;
  csv_row header, *rows;
  size_t count;
  char *converted; /* from UTF-16 */
  char error[300];
} csv_table;

/* The rows point into `data`. On failure `error` names the line and the cause. */
bool csv_parse(const char *data, size_t size, csv_table *table);
void csv_free(csv_table *table);

#endif
