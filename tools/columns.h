/* The names that people give to the columns of a table of points. */
#ifndef SQ_COLUMNS_H
#define SQ_COLUMNS_H

#include <stdbool.h>

enum { LATITUDE, LONGITUDE, HEIGHT, COORDINATES };

typedef struct {
  int coordinate;
  /* 0 if the name is no coordinate's. Of two columns for one coordinate, the higher rank wins. */
  enum { NO_COORDINATE, WITHOUT_UNIT, WITH_UNIT, STANDARD_NAME } rank;
  double scale; /* to degrees or metres */
  bool above_ground;
} column_meaning;

extern const char *const standard_names[COORDINATES];

column_meaning meaning_of(const char *name);

#endif
