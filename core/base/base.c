/* Errors, warnings, parallel loops and growing arrays. */
#include "base/base.h"

#include <omp.h>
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
  int threads = job->threads > 0 ? job->threads : omp_get_max_threads();
  return SQ_MIN(threads, SQUALL_MAX_THREADS);
}

squall_status sq_report(squall_job *job, const char *stage, double fraction) {
  return !stage || !job->progress || job->progress(job->user, stage, fraction)
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_CANCELLED, "cancelled");
}

squall_status sq_parallel(squall_job *job, const char *stage, size_t count, sq_task task,
                          void *context) {
  if (count == 0)
    return SQUALL_OK;
  atomic_size_t next = 0;
  atomic_bool stop = false;
  squall_status result = SQUALL_OK;
  size_t failed_item = count;
#pragma omp parallel num_threads(sq_thread_count(job)) if (count > 1)
  {
    int thread = omp_get_thread_num();
    squall_job own = {.threads = 1};
    double reported = -1;
    while (!stop) {
      size_t item = next++;
      if (item >= count)
        break;
      squall_status status = task(context, item, thread, &own);
      double fraction = (double)item / (double)count;
      if (status == SQUALL_OK && thread == 0 && fraction >= reported + 0.01) {
        reported = fraction;
        squall_job caller = {.progress = job->progress, .user = job->user};
        if (sq_report(&caller, stage, fraction) != SQUALL_OK)
          status = SQ_FAIL(&own, SQUALL_CANCELLED, "%s", caller.message);
      }
      if (status == SQUALL_OK)
        continue;
      stop = true;
#pragma omp critical(sq_parallel_failure)
      if (item < failed_item) { /* the same error, however the threads ran */
        failed_item = item;
        result = status;
        sq_set_message(job, "%s", own.message);
      }
    }
  }
  return result == SQUALL_OK ? sq_report(job, stage, 1) : result;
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
