/* The three file operations by which SQLite reaches a log or a journal. */
#include "store/vfs.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* The header's "read version" is 2 with a write-ahead log (sqlite.org/fileformat.html, 1.3.3). */
enum { READ_VERSION_AT = 19, LOGGED = 2 };

static bool is_open(const sq_vfs *vfs) {
  return vfs->database && vfs->database->pMethods;
}

bool sq_vfs_has_moved(const sq_vfs *vfs) {
  int moved = 0;
  if (is_open(vfs))
    vfs->database->pMethods->xFileControl(vfs->database, SQLITE_FCNTL_HAS_MOVED, &moved);
  return moved;
}

bool sq_vfs_is_logged(const sq_vfs *vfs) {
  char version = 0;
  return is_open(vfs) &&
         vfs->database->pMethods->xRead(vfs->database, &version, 1, READ_VERSION_AT) == SQLITE_OK &&
         version == LOGGED;
}

static int open_file(sqlite3_vfs *methods, const char *path, sqlite3_file *file, int flags,
                     int *flags_used) {
  sq_vfs *vfs = (sq_vfs *)methods;
  file->pMethods = NULL;
  if (flags & (SQLITE_OPEN_WAL | SQLITE_OPEN_MAIN_JOURNAL) && sq_vfs_has_moved(vfs))
    return SQLITE_CANTOPEN;
  const int result = vfs->base->xOpen(vfs->base, path, file, flags, flags_used);
  struct stat status;
  if (result == SQLITE_OK && flags & SQLITE_OPEN_MAIN_DB)
    vfs->database = file;
  if (result == SQLITE_OK && flags & SQLITE_OPEN_WAL && stat(path, &status) == 0)
    vfs->log_inode = status.st_ino;
  return result;
}

/* A log beside a database whose header asks for none was left by an earlier file of that name. */
static int look_for_file(sqlite3_vfs *methods, const char *path, int flags, int *found) {
  const sq_vfs *vfs = (const sq_vfs *)methods;
  const int result = vfs->base->xAccess(vfs->base, path, flags, found);
  const char *ending = strrchr(path, '-');
  if (result == SQLITE_OK && *found &&
      (sq_vfs_has_moved(vfs) || (ending && strcmp(ending, "-wal") == 0 && !sq_vfs_is_logged(vfs))))
    *found = 0;
  return result;
}

static int delete_file(sqlite3_vfs *methods, const char *path, int sync_folder) {
  const sq_vfs *vfs = (const sq_vfs *)methods;
  return sq_vfs_has_moved(vfs) ? SQLITE_OK : vfs->base->xDelete(vfs->base, path, sync_folder);
}

const char *sq_vfs_register(sq_vfs *vfs, bool locks) {
  sqlite3_vfs *base = sqlite3_vfs_find(locks ? NULL : "unix-none");
  if (!base)
    return "none"; /* the opening then fails, with SQLite's message */
  *vfs = (sq_vfs){.methods = *base, .base = base};
  snprintf(vfs->name, sizeof vfs->name, "squall-%p", (void *)vfs);
  vfs->methods.zName = vfs->name;
  vfs->methods.xOpen = open_file;
  vfs->methods.xAccess = look_for_file;
  vfs->methods.xDelete = delete_file;
  sqlite3_vfs_register(&vfs->methods, false);
  return vfs->name;
}

void sq_vfs_unregister(sq_vfs *vfs) {
  if (vfs->base)
    sqlite3_vfs_unregister(&vfs->methods);
  *vfs = (sq_vfs){0};
}
