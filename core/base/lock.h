/* Locks between processes, and between threads, that end with their holder even if it is killed. */
#ifndef SQ_LOCK_H
#define SQ_LOCK_H

#include "base/base.h"

#include <time.h>

/* Locks a file that is open for writing, until that descriptor is closed. The lock never collides
 * with SQLite's locks on the same file. Returns false at once, and sets errno, if it cannot. */
bool sq_lock_file(int descriptor);

/* Whether `path` still names the file that is open. */
bool sq_is_named(int descriptor, const char *path);

/* The sole right to write to a path, whether or not a file is there yet. It is kept in a hidden
 * file beside the path, which exists only while the lock is held. Starts zeroed. */
typedef struct {
  char *path; /* of the hidden file; NULL while the lock is not held */
  int descriptor;
  time_t renewed;
} sq_writer_lock;

/* A writer waits for as long as the holder renews the lock at least this often. The longest pause
 * in real work is the reading of 160 radars on two cores, which takes half as long. */
enum { SQ_WRITER_PATIENCE_S = 60 };

/* Does nothing if the lock is held already. Waiting gives one warning, and can be cancelled. In a
 * folder that cannot be written this succeeds without a lock, since no write can follow. */
squall_status sq_writer_lock_take(sq_writer_lock *lock, const char *path, squall_job *job);

/* Tells waiting writers that the holder is still at work. It is cheap enough for every brick. */
void sq_writer_lock_renew(sq_writer_lock *lock);

void sq_writer_lock_drop(sq_writer_lock *lock);

#endif
