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

/* Also reads what people type: 20210729_123848, 2021/07/29 07:38 -05:00, 29 Jul 2021 12:38 UTC and
 * their kin. With no zone it is UTC. A date such as 05/06/2024, whose day and month could be
 * swapped, is refused. The message gives the cause, and does not repeat the text. */
SQUALL_API squall_status squall_time_read(const char *text, int64_t *time_ms, squall_job *job);

#endif
