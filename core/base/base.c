/* Errors, warnings, parallel loops and growing arrays. */
#include "base/base.h"

#include "base/threads.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *squall_version(void) {
  return SQUALL_VERSION;
}

void sq_set_message(squall_job *job, const char *format, ...) {
  char message[sizeof job->message]; /* an argument may be the old message */
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  memcpy(job->message, message, sizeof message);
}

void sq_warn(squall_job *job, const char *format, ...) {
  if (!job->warn)
    return;
  char message[sizeof job->message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  job->warn(job->user, message);
}

int sq_thread_count(const squall_job *job) {
  int threads = job->threads > 0 ? job->threads : sq_default_threads();
  return SQ_MIN(threads, SQUALL_MAX_THREADS);
}

squall_status sq_report(squall_job *job, const char *stage, double fraction) {
  return !stage || !job->progress || job->progress(job->user, stage, fraction)
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_CANCELLED, "cancelled");
}

typedef struct {
  squall_job *job;
  const char *stage;
  size_t count;
  sq_task task;
  void *context;
  atomic_size_t next;
  atomic_bool stop;
  pthread_mutex_t lock; /* This guards the failure, and the job's message. */
  size_t failed_item;
  squall_status result;
} loop;

static void take_items(void *context, int thread) {
  loop *l = context;
  squall_job own = {.threads = 1};
  double reported = -1;
  for (size_t item; !l->stop && (item = l->next++) < l->count;) {
    squall_status status = l->task(l->context, item, thread, &own);
    double fraction = (double)item / (double)l->count;
    if (status == SQUALL_OK && thread == 0 && fraction >= reported + 0.01) {
      reported = fraction;
      squall_job caller = {.progress = l->job->progress, .user = l->job->user};
      if (sq_report(&caller, l->stage, fraction) != SQUALL_OK)
        status = SQ_FAIL(&own, SQUALL_CANCELLED, "%s", caller.message);
    }
    if (status == SQUALL_OK)
      continue;
    l->stop = true;
    pthread_mutex_lock(&l->lock);
    if (item < l->failed_item) { /* The error is the same, however the threads ran. */
      l->failed_item = item;
      l->result = status;
      sq_set_message(l->job, "%s", own.message);
    }
    pthread_mutex_unlock(&l->lock);
  }
}

squall_status sq_parallel(squall_job *job, const char *stage, size_t count, sq_task task,
                          void *context) {
  if (count == 0)
    return SQUALL_OK;
  loop l = {
      job, stage, count, task, context, .lock = PTHREAD_MUTEX_INITIALIZER, .failed_item = count};
  sq_run_together(count > 1 ? sq_thread_count(job) : 1, take_items, &l);
  return l.result == SQUALL_OK ? sq_report(job, stage, 1) : l.result;
}

squall_status sq_parallel_or_each(squall_job *job, const char *stage, size_t count, size_t heavy,
                                  sq_task task, void *context) {
  if (heavy > 1 && 2 * heavy > (size_t)sq_thread_count(job))
    return sq_parallel(job, stage, count, task, context);
  for (size_t item = 0; item < count; item++)
    SQ_TRY(task(context, item, 0, job));
  return SQUALL_OK;
}

bool sq_reserve(void *array, size_t *capacity, size_t count, size_t item_size) {
  if (count <= *capacity)
    return true;
  size_t wanted = SQ_MAX(count, *capacity + *capacity / 2 + 8);
  if (wanted > SIZE_MAX / item_size)
    return false;
  void *items;
  memcpy(&items, array, sizeof items);
  void *grown = realloc(items, wanted * item_size);
  if (!grown)
    return false;
  memcpy(array, &grown, sizeof grown);
  *capacity = wanted;
  return true;
}

int sq_compare_doubles(const void *a, const void *b) {
  return SQ_ORDER(*(const double *)a, *(const double *)b);
}

uint64_t sq_hash(uint64_t hash, const void *data, size_t size) {
  for (size_t i = 0; i < size; i++)
    hash = (hash ^ ((const uint8_t *)data)[i]) * 0x100000001b3U;
  return hash;
}

void sq_append(char *text, size_t size, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text + strlen(text), size - strlen(text), format, arguments);
  va_end(arguments);
}
