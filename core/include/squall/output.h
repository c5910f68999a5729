/* Writing a file so that its name never holds half of it. */
#ifndef SQUALL_OUTPUT_H
#define SQUALL_OUTPUT_H

#include "squall/job.h"

/* Writes beside `path`, syncs and renames. After a failure, what was at `path` is still there. A
 * device or a pipe is written to directly. */
SQUALL_API squall_status squall_write_file(const char *path, const void *data, size_t size,
                                           squall_job *job);

#endif
