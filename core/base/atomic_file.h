/* A file that is written under a temporary name and takes its real one only when it is whole. */
#ifndef SQ_ATOMIC_FILE_H
#define SQ_ATOMIC_FILE_H

#include "base/base.h"

typedef struct {
  char *path;      /* This is the destination, with symbolic links followed. */
  char *temporary; /* This is NULL once the file is published or discarded. */
  int descriptor;
  size_t unsent; /* The disk has not yet been asked to write this many bytes. */
} sq_atomic_file;

squall_status sq_atomic_file_begin(const char *path, sq_atomic_file *atomic_file, squall_job *job);
/* Lets the disk start on a large file, so that publishing need not wait for all of it. */
void sq_atomic_file_has_grown(sq_atomic_file *atomic_file, size_t bytes);
squall_status sq_atomic_file_publish(sq_atomic_file *atomic_file, squall_job *job);

/* Removes the temporary file, if it is still there. An atomic file that is all zeros needs
 * nothing. */
void sq_atomic_file_end(sq_atomic_file *atomic_file);

/* Returns false if writing at `path` would destroy a file that does not start with `signature`. */
bool sq_may_overwrite(const char *path, const char *signature);

/* Returns TMPDIR, or else /tmp. */
const char *sq_temporary_folder(void);

/* Opens a file in that folder that vanishes when it is closed. Returns -1 and sets errno if it
 * cannot. */
int sq_nameless_file(void);

/* Calls write until all is written. Returns false and sets errno if it cannot. */
bool sq_write_all(int descriptor, const void *bytes, size_t size);

#endif
