/* Times are milliseconds since 1970-01-01T00:00Z. These convert to and from ISO 8601. */
#ifndef SQUALL_TIME_H
#define SQUALL_TIME_H

#include "squall/job.h"

typedef struct {
  char text[40];
} squall_time_text;

/* As in 2021-07-29T12:38:48.773Z. */
SQUALL_API squall_time_text squall_time_format(int64_t time_ms);

/* Reads 2021-07-29[T12:38[:48[.773]]][Z|+00:00], in the years 1970 to 2148 that Level II can hold.
 * A space may stand for the T. Returns false for anything else. */
SQUALL_API bool squall_time_parse(const char *text, int64_t *time_ms);

#endif
