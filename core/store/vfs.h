/* SQLite finds a database's log and journal by their names. Once a store has been deleted or
 * replaced, those names belong to another database, and SQLite would read, replay or delete that
 * one's files. This layer over SQLite's file system keeps a connection to its own. */
#ifndef SQ_VFS_H
#define SQ_VFS_H

#include <sqlite3.h>
#include <stdbool.h>
#include <sys/types.h>

/* It serves one connection, and must not move while it is registered. Starts zeroed. */
typedef struct {
  sqlite3_vfs methods; /* first, so that SQLite's pointer to it leads to the rest */
  sqlite3_vfs *base;
  sqlite3_file *database;
  ino_t log_inode; /* of the log that the connection opened, or 0 */
  char name[32];
} sq_vfs;

/* Returns the name to give to sqlite3_open_v2. Without `locks`, no file is ever locked. */
const char *sq_vfs_register(sq_vfs *vfs, bool locks);
void sq_vfs_unregister(sq_vfs *vfs);

/* Whether the database has lost its name, by a deletion or a renaming. */
bool sq_vfs_has_moved(const sq_vfs *vfs);

/* Whether the database's header says that it keeps a write-ahead log. */
bool sq_vfs_is_logged(const sq_vfs *vfs);

#endif
