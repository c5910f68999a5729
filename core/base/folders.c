/* Names and makes folders. */
#include "base/folders.h"

#include "base/base.h"
#include "base/system.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

/* This code is in lib/, in bin/squall, or in lib/paraview/Squall/Squall.so. */
bool sq_find_in_lib(const char *name, char path[PATH_MAX]) {
  static const char *const places[] = {".", "../lib", "../.."};
  char own[PATH_MAX];
  if (!sq_own_path(own))
    return false;
  *strrchr(own, '/') = 0;
  for (size_t i = 0; i < SQ_COUNT(places); i++)
    if (snprintf(path, PATH_MAX, "%s/%s/%s", own, places[i], name) < PATH_MAX &&
        access(path, F_OK) == 0)
      return true;
  return false;
}
