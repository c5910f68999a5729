/* These are byte-range locks on open file descriptions (fcntl(2)). flock would not do: NFS and SMB
 * turn it into a lock on every byte of the file, which shuts SQLite out. */
#include "base/lock.h"

#include "base/system.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RETRY_US = 20000, QUIET_S = 2 };

bool sq_lock_file(int descriptor) {
  /* SMB enforces locks against reads and writes, so the byte lies past the end of any real file. */
  if (sq_lock_byte(descriptor, (off_t)1 << 60) == 0)
    return true;
  errno = errno == EACCES ? EAGAIN : errno; /* POSIX allows either for a lock that is held */
  return false;
}

bool sq_is_named(int descriptor, const char *path) {
  struct stat opened, named;
  return fstat(descriptor, &opened) == 0 && lstat(path, &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

/* The name is a hash, since the path's own name may be as long as the file system allows. */
static char *lock_path_for(const char *path) {
  char *real = realpath(path, NULL), *made;
  path = real ? real : path;
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  const int length = asprintf(&made, "%.*s.squall-lock-%016" PRIx64, (int)(name - path), path,
                              sq_hash(SQ_HASH_START, name, strlen(name)));
  free(real);
  return length < 0 ? NULL : made;
}

/* Returns the descriptor, or -1 with errno set. EAGAIN means that another writer has the lock, and
 * `renewed` is then the time of its last renewal. */
static int try_lock(const char *lock_path, time_t *renewed) {
  const int descriptor = open(lock_path, O_WRONLY | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
  if (descriptor < 0)
    return -1;
  fchmod(descriptor, 0666); /* the next writer may be another user */
  const int cause = sq_lock_file(descriptor) ? 0 : errno;
  /* The last holder removes the file as it leaves, and a lock on a removed file means nothing. */
  if (cause == 0 && sq_is_named(descriptor, lock_path))
    return descriptor;
  struct stat status;
  if (fstat(descriptor, &status) == 0)
    *renewed = status.st_mtime;
  close(descriptor);
  errno = cause ? cause : EAGAIN;
  return -1;
}

static squall_status wait_for_lock(const char *path, const char *lock_path, int *descriptor,
                                   squall_job *job) {
  const time_t start = time(NULL);
  time_t renewed = 0, last_renewed = 0, last_news = start;
  for (bool warned = false; (*descriptor = try_lock(lock_path, &renewed)) < 0; usleep(RETRY_US)) {
    if (errno == EROFS || errno == EACCES || errno == EPERM)
      return SQUALL_OK;
    if (errno != EAGAIN)
      return SQ_FAIL(job, SQUALL_WRITE_FAILED, "%s: cannot write: %s", path, strerror(errno));
    const time_t now = time(NULL);
    last_news = renewed == last_renewed ? last_news : now;
    last_renewed = renewed;
    if (now - last_news > SQ_WRITER_PATIENCE_S)
      return SQ_FAIL(job, SQUALL_WRITE_FAILED,
                     "%s: cannot write: another program is writing to it, and has made no "
                     "progress for %d s",
                     path, SQ_WRITER_PATIENCE_S);
    if (!warned && now - start > QUIET_S) {
      sq_warn(job, "%s: waiting for another program that is writing to it.", path);
      warned = true;
    }
    SQ_TRY(sq_report(job, "Waiting", 0));
  }
  return SQUALL_OK;
}

squall_status sq_writer_lock_take(sq_writer_lock *lock, const char *path, squall_job *job) {
  if (lock->path)
    return SQUALL_OK;
  char *lock_path = lock_path_for(path);
  if (!lock_path)
    return SQ_NO_MEMORY(job);
  int descriptor;
  const squall_status status = wait_for_lock(path, lock_path, &descriptor, job);
  if (descriptor >= 0)
    *lock = (sq_writer_lock){lock_path, descriptor, 0};
  else
    free(lock_path);
  return status;
}

void sq_writer_lock_renew(sq_writer_lock *lock) {
  if (!lock->path || lock->renewed == time(NULL))
    return;
  lock->renewed = time(NULL);
  futimens(lock->descriptor, NULL);
}

void sq_writer_lock_drop(sq_writer_lock *lock) {
  if (!lock->path)
    return;
  if (sq_is_named(lock->descriptor, lock->path))
    unlink(lock->path);
  close(lock->descriptor);
  free(lock->path);
  *lock = (sq_writer_lock){0};
}
