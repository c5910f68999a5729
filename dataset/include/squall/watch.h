/* Keeps a store current with a folder that is being filled. */
#ifndef SQUALL_WATCH_H
#define SQUALL_WATCH_H

#include "squall/dataset.h"

typedef struct squall_watch squall_watch;

typedef struct {
  squall_save_report trees;
  int removed; /* This many trees fell out of the window, or are no longer given by the files. */
  int64_t newest_ms; /* This is the time of the newest step, or 0. */
  SQUALL_RESERVED(8);
} squall_watch_report;

/* The store keeps the steps of `fields` that are at most `keep_minutes` before its newest, and
 * loses the older ones. It must not lie in the folder. */
SQUALL_API squall_status squall_watch_open(const char *folder, const char *path,
                                           squall_fields fields,
                                           const squall_dataset_options *options,
                                           double keep_minutes, squall_watch **watch,
                                           squall_job *job);
/* Makes the store what squall_dataset_save would make of the folder now, but leaves the steps whose
 * files have been deleted. Quick if no file has changed. A file that cannot be read is a warning,
 * and so is a store that was deleted or replaced, which is started again. */
SQUALL_API squall_status squall_watch_update(squall_watch *watch, squall_watch_report *report,
                                             squall_job *job);
SQUALL_API void squall_watch_close(squall_watch *watch);

#endif
