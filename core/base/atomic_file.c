/* Atomic replacement of files. */
#include "base/atomic_file.h"

#include "base/lock.h"
#include "base/system.h"
#include "squall/output.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static squall_status cannot_write(const char *path, squall_job *job) {
  return SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: cannot write: %s", path, strerror(errno));
}

/* Atomic files are numbered from 0. Those that killed processes left are looked for until this many
 * numbers in a row are free. */
enum { MOST_DRAFTS = 1000, FREE_RUN = 16 };

/* A writer holds a lock on its atomic file, so one without a lock was left by a killed process.
 * Returns whether there was a file. */
static bool remove_if_abandoned(const char *path) {
  int descriptor = open(path, O_WRONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
  if (descriptor < 0)
    return errno != ENOENT;
  if (sq_lock_file(descriptor) && sq_is_named(descriptor, path))
    unlink(path);
  close(descriptor);
  return true;
}

/* Not mkstemp, whose mode ignores the user's umask. A file system without locks is accepted. */
static int create_locked(const char *path) {
  int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0)
    return -1;
  if ((sq_lock_file(descriptor) || errno != EAGAIN) && sq_is_named(descriptor, path))
    return descriptor;
  close(descriptor); /* another process took it for abandoned before the lock was set */
  errno = EEXIST;
  return -1;
}

/* Writes the atomic file's name into `path`, after the folder that is there. Returns its
 * descriptor. */
static int create_atomic_file(char *path, size_t folder_length, size_t size) {
  const char *const pattern = ".squall-partial-%d";
  for (int number = 0, run = 0; number < MOST_DRAFTS && run < FREE_RUN; number++) {
    snprintf(path + folder_length, size - folder_length, pattern, number);
    run = remove_if_abandoned(path) ? 0 : run + 1;
  }
  for (int number = 0; number < MOST_DRAFTS; number++) {
    snprintf(path + folder_length, size - folder_length, pattern, number);
    const int descriptor = create_locked(path);
    if (descriptor >= 0 || errno != EEXIST)
      return descriptor;
  }
  return -1;
}

squall_status sq_atomic_file_begin(const char *path, sq_atomic_file *atomic_file, squall_job *job) {
  *atomic_file = (sq_atomic_file){0};
  struct stat old;
  bool exists = stat(path, &old) == 0;
  if (exists && !S_ISREG(old.st_mode))
    return SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: cannot write: it is %s", path,
                   S_ISDIR(old.st_mode) ? "a folder" : "not a regular file");
  char *target = exists ? realpath(path, NULL) : strdup(path);
  size_t size = target ? strlen(target) + 48 : 0;
  char *temporary = target ? malloc(size) : NULL;
  if (!temporary) {
    free(target);
    return SQ_NO_MEMORY(job);
  }
  const char *slash = strrchr(target, '/');
  const size_t folder_length = slash ? (size_t)(slash - target) + 1 : 0;
  memcpy(temporary, target, folder_length);
  const int descriptor = create_atomic_file(temporary, folder_length, size);
  if (descriptor < 0) {
    squall_status status = cannot_write(path, job);
    free(temporary);
    free(target);
    return status;
  }
  if (exists)
    fchmod(descriptor, (old.st_mode & 0777) | S_IWUSR);
  *atomic_file = (sq_atomic_file){target, temporary, descriptor, 0};
  return SQUALL_OK;
}

void sq_atomic_file_has_grown(sq_atomic_file *atomic_file, size_t bytes) {
  atomic_file->unsent += bytes;
  if (atomic_file->temporary && atomic_file->unsent >= (size_t)4 << 20) {
    sq_start_writeback(atomic_file->descriptor);
    atomic_file->unsent = 0;
  }
}

/* A new name outlasts a power cut only once its folder is synced. Spoils `path`. */
static void sync_folder_of(char *path) {
  const int folder = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0)
    return;
  fsync(folder);
  close(folder);
}

squall_status sq_atomic_file_publish(sq_atomic_file *atomic_file, squall_job *job) {
  if (fsync(atomic_file->descriptor) != 0 || rename(atomic_file->temporary, atomic_file->path) != 0)
    return cannot_write(atomic_file->path, job);
  close(atomic_file->descriptor);
  sync_folder_of(atomic_file->temporary);
  free(atomic_file->temporary);
  atomic_file->temporary = NULL;
  return SQUALL_OK;
}

void sq_atomic_file_end(sq_atomic_file *atomic_file) {
  if (atomic_file->temporary) {
    unlink(atomic_file->temporary);
    close(atomic_file->descriptor);
  }
  free(atomic_file->temporary);
  free(atomic_file->path);
  *atomic_file = (sq_atomic_file){0};
}

bool sq_may_overwrite(const char *path, const char *signature) {
  struct stat status;
  if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
    return true;
  FILE *file = fopen(path, "rb");
  if (!file)
    return false;
  while (*signature && fgetc(file) == (unsigned char)*signature)
    signature++;
  fclose(file);
  return !*signature;
}

const char *sq_temporary_folder(void) {
  const char *folder = getenv("TMPDIR");
  return folder && *folder ? folder : "/tmp";
}

int sq_nameless_file(void) {
  char *path;
  if (asprintf(&path, "%s/squall-XXXXXX", sq_temporary_folder()) < 0)
    return -1;
  int descriptor = mkostemp(path, O_CLOEXEC);
  if (descriptor >= 0)
    unlink(path);
  free(path);
  return descriptor;
}

bool sq_write_all(int descriptor, const void *bytes, size_t size) {
  const char *data = bytes;
  while (size > 0) {
    ssize_t written = write(descriptor, data, size);
    if (written < 0 && errno != EINTR)
      return false;
    data += SQ_MAX(written, 0);
    size -= (size_t)SQ_MAX(written, 0);
  }
  return true;
}

squall_status squall_write_file(const char *path, const void *data, size_t size, squall_job *job) {
  struct stat old;
  if (stat(path, &old) == 0 && (S_ISCHR(old.st_mode) || S_ISFIFO(old.st_mode))) {
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    bool done = descriptor >= 0 && sq_write_all(descriptor, data, size);
    squall_status status = done ? SQUALL_OK : cannot_write(path, job);
    if (descriptor >= 0)
      close(descriptor);
    return status;
  }
  sq_atomic_file atomic_file;
  SQ_TRY(sq_atomic_file_begin(path, &atomic_file, job));
  squall_status status = sq_write_all(atomic_file.descriptor, data, size)
                             ? sq_atomic_file_publish(&atomic_file, job)
                             : cannot_write(path, job);
  sq_atomic_file_end(&atomic_file);
  return status;
}
