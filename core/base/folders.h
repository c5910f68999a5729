/* The folder in which Squall keeps what it can make again. */
#ifndef SQ_FOLDERS_H
#define SQ_FOLDERS_H

#include <limits.h>
#include <stdbool.h>

/* Finds $XDG_CACHE_HOME/squall, or else ~/.cache/squall. Returns false if the user has neither. */
bool sq_cache_folder(char folder[PATH_MAX]);

/* Makes a folder and those above it, as far as it may, for this user alone. */
void sq_make_folders(const char *folder);

#endif
