/* Squall's own folders: where it is installed, and where it keeps what it can make again. */
#ifndef SQ_FOLDERS_H
#define SQ_FOLDERS_H

#include <limits.h>
#include <stdbool.h>

/* Finds $XDG_CACHE_HOME/squall, or else ~/.cache/squall. Returns false if the user has neither. */
bool sq_cache_folder(char folder[PATH_MAX]);

/* Makes a folder and those above it, as far as it may, for this user alone. */
void sq_make_folders(const char *folder);

/* Finds a file of the installation's lib/. Returns false if there is none. */
bool sq_find_in_lib(const char *name, char path[PATH_MAX]);

#endif
