/* Each request has a process to itself. One that has answered well is kept for the next, and ends
 * when its socket closes. */
#include "reader/hdf/helper.h"

#include "base/folders.h"
#include "base/threads.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#define PROGRAM "squall-hdf"

/* A helper may be silent for this long, and a second more for each of these many bytes of the file.
 */
enum { PATIENCE_SECONDS = 10, BYTES_PER_SECOND = 1 << 20, POLL_MS = 100, MOST_IDLE = 16 };

typedef struct {
  pid_t process, parent;
  int socket;
} helper;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static helper idle[MOST_IDLE];
static int idle_count;

static int spawn(char *path, int socket, pid_t *process) {
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, socket, SQ_HELPER_SOCKET);
  /* It must not hold the pipes of our own caller open. */
  for (int standard = STDIN_FILENO; standard <= STDERR_FILENO; standard++)
    posix_spawn_file_actions_addopen(&actions, standard, "/dev/null", O_RDWR, 0);
  /* In a group of its own, it is spared the terminal's interrupt, which would look like a crash. */
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error =
      posix_spawn(process, path, &actions, &attributes, (char *[]){path, NULL}, environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

static squall_status start(helper *h, squall_job *job) {
  char path[PATH_MAX];
  int ends[2];
  if (!sq_find_in_lib(PROGRAM, path))
    return SQ_FAIL(job, SQUALL_BAD_INPUT,
                   "it is an HDF5 or NetCDF file, and lib/" PROGRAM
                   ", which reads those, is not installed");
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    return SQ_FAIL(job, SQUALL_BAD_INPUT, PROGRAM " cannot be started: %s", strerror(errno));
  /* A descriptor that is duplicated onto itself may still be closed as the program starts. */
  const int far = fcntl(ends[1], F_DUPFD_CLOEXEC, SQ_HELPER_SOCKET + 1);
  *h = (helper){.parent = getpid(), .socket = ends[0]};
  const int error = far < 0 ? errno : spawn(path, far, &h->process);
  close(ends[1]);
  if (far >= 0)
    close(far);
  if (error)
    close(ends[0]);
  return error ? SQ_FAIL(job, SQUALL_BAD_INPUT, "%s cannot be started: %s", path, strerror(error))
               : SQUALL_OK;
}

/* A forked child leaves its parent's helpers alone. */
static void stop(const helper *h) {
  close(h->socket);
  if (h->parent != getpid() || waitpid(h->process, NULL, WNOHANG) != 0)
    return;
  kill(h->process, SIGKILL);
  while (waitpid(h->process, NULL, 0) < 0 && errno == EINTR)
    continue;
}

static bool take_idle(helper *h) {
  bool found = false;
  pthread_mutex_lock(&lock);
  while (!found && idle_count > 0) {
    *h = idle[--idle_count];
    found = h->parent == getpid() && poll(&(struct pollfd){h->socket, POLLIN, 0}, 1, 0) == 0;
    if (!found)
      stop(h);
  }
  pthread_mutex_unlock(&lock);
  return found;
}

static bool keep_idle(const helper *h) {
  pthread_mutex_lock(&lock);
  const bool room = idle_count < MOST_IDLE;
  if (room)
    idle[idle_count++] = *h;
  pthread_mutex_unlock(&lock);
  return room;
}

typedef struct {
  helper helper;
  int most_polls;
  bool ended;
} talk;

static squall_status transfer(const talk *t, bool sending, void *data, size_t size,
                              squall_job *job) {
  const int socket = t->helper.socket;
  for (int polls = 0; size > 0;) {
    const ssize_t moved = sending ? send(socket, data, size, MSG_NOSIGNAL | MSG_DONTWAIT)
                                  : recv(socket, data, size, MSG_DONTWAIT);
    if (moved > 0) {
      data = (char *)data + moved;
      size -= (size_t)moved;
      polls = 0;
    } else if (moved == 0 || (errno != EAGAIN && errno != EINTR)) {
      return SQ_FAIL(job, SQUALL_BAD_INPUT,
                     "the file is damaged: " PROGRAM " stopped as it read it");
    } else if (poll(&(struct pollfd){socket, sending ? POLLOUT : POLLIN, 0}, 1, POLL_MS) == 0 &&
               ++polls > t->most_polls) {
      return SQ_FAIL(job, SQUALL_BAD_INPUT,
                     "the file is damaged: " PROGRAM " did not get to its end");
    }
  }
  return SQUALL_OK;
}

static squall_status converse(talk *t, sq_request *request, const sq_buffer *bytes,
                              sq_take_record take, void *context, squall_job *job) {
  SQ_TRY(transfer(t, true, request, sizeof *request, job));
  SQ_TRY(transfer(t, true, bytes->data, bytes->size, job));
  for (;;) {
    sq_record record;
    SQ_TRY(transfer(t, false, &record, sizeof record, job));
    if (record.kind == SQ_END) {
      t->ended = record.end.status == SQUALL_OK;
      record.end.message[sizeof record.end.message - 1] = 0;
      SQ_TRY(take(context, &record, NULL, job));
      return t->ended ? SQUALL_OK : SQ_FAIL(job, SQUALL_BAD_INPUT, "%s", record.end.message);
    }
    void *tail = record.tail > 0 && record.tail <= (uint64_t)3 * SQ_MOST_VARIABLE_GATES
                     ? malloc(record.tail)
                     : NULL;
    const squall_status status =
        record.tail > 0 && !tail ? SQ_NO_MEMORY(job) : transfer(t, false, tail, record.tail, job);
    if (status != SQUALL_OK) {
      free(tail);
      return status;
    }
    SQ_TRY(take(context, &record, tail, job));
  }
}

squall_status sq_ask_helper(sq_request *request, const sq_buffer *bytes, sq_take_record take,
                            void *context, squall_job *job) {
  talk t = {.most_polls =
                (int)(PATIENCE_SECONDS + bytes->size / BYTES_PER_SECOND) * (1000 / POLL_MS)};
  if (!take_idle(&t.helper))
    SQ_TRY(start(&t.helper, job));
  snprintf(request->version, sizeof request->version, "%s", squall_version());
  request->threads = sq_thread_count(job);
  request->size = bytes->size;
  const squall_status status = converse(&t, request, bytes, take, context, job);
  if (!t.ended || !keep_idle(&t.helper))
    stop(&t.helper);
  return status;
}
