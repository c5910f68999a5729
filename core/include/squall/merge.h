/* Joining stores that were built apart. */
#ifndef SQUALL_MERGE_H
#define SQUALL_MERGE_H

#include "squall/job.h"

typedef struct {
  int copied, combined, up_to_date; /* trees */
  SQUALL_RESERVED(8);
} squall_merge_report;

/* Adds the trees of the stores to the one at `path`, which may exist, all at once. Where several
 * have one field and time from different radars, each place takes the tree whose radar is nearest.
 */
SQUALL_API squall_status squall_merge_stores(const char *const *paths, int count, const char *path,
                                             squall_merge_report *report, squall_job *job);

#endif
