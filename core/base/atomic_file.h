/* A file that is written under a temporary name and takes its real one only when it is whole. */
#ifndef SQ_ATOMIC_FILE_H
#define SQ_ATOMIC_FILE_H

#include "base/base.h"

typedef struct {
  char *path;      /* the destination, with symbolic links followed */
  char *temporary; /* NULL once published or discarded */
  int descriptor;
  size_t unsent; /* bytes */
} sq_atomic_file;

squall_status sq_atomic_file_begin(const char *path, sq_atomic_file *atomic_file, squall_job *job);
/* Lets the disk start on a large file, so that publishing need not wait for all of it. */
void sq_atomic_file_has_grown(sq_atomic_file *atomic_file, size_t bytes);
squall_status sq_atomic_file_publish(sq_atomic_file *atomic_file, squall_job *job);

/* Removes the temporary file, if it is still there. A zeroed atomic file is fine. */
void sq_atomic_file_end(sq_atomic_file *atomic_file);

/* TMPDIR, or else /tmp. */
const char *sq_temporary_folder(void);

/* Opens a file there that goes when it is closed. Returns -1 and sets errno if it cannot. */
int sq_nameless_file(void);

/* Like write, but finishes the job. Sets errno if it cannot. */
bool sq_write_all(int descriptor, const void *bytes, size_t size);

#endif
