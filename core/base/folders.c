/* Names and makes folders. */
#include "base/folders.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool sq_cache_folder(char folder[PATH_MAX]) {
  const char *base = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
  const int length = base && *base   ? snprintf(folder, PATH_MAX, "%s/squall", base)
                     : home && *home ? snprintf(folder, PATH_MAX, "%s/.cache/squall", home)
                                     : 0;
  return length > 0 && length < PATH_MAX;
}

void sq_make_folders(const char *folder) {
  char path[PATH_MAX];
  snprintf(path, sizeof path, "%s/", folder);
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = 0;
    mkdir(path, 0700);
    *slash = '/';
  }
}
