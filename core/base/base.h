/* What every stage of the library shares: errors, warnings, parallel loops and growing arrays. */
#ifndef SQ_BASE_H
#define SQ_BASE_H

#include "kernel/macros.h"
#include "squall/job.h"

#include <string.h>

#define SQ_PRINTF(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))
#define SQ_COUNT(array) (sizeof(array) / sizeof((array)[0]))
/* -1, 0 or 1, for qsort. */
#define SQ_ORDER(a, b) (((a) > (b)) - ((a) < (b)))

/* Returns from the calling function if `call` fails. */
#define SQ_TRY(call)                                                                               \
  do {                                                                                             \
    squall_status sq_try_status = (call);                                                          \
    if (sq_try_status != SQUALL_OK)                                                                \
      return sq_try_status;                                                                        \
  } while (0)

/* Compiles a function of plain loops once more for AVX2, chosen when the program loads. That
 * is too early for ThreadSanitizer. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define SQ_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define SQ_VECTORISED
#endif

/* Compiled anew for each caller's constants. Under a sanitizer, or with emulated lanes, that would
 * take minutes. */
#if defined(__SANITIZE_ADDRESS__) || defined(SQ_EMULATED_LANES)
#define SQ_SPECIALISED static __attribute__((noinline))
#else
#define SQ_SPECIALISED SQ_INLINE
#endif

/* No turn of the next loop depends on another. */
#ifdef __clang__
#define SQ_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define SQ_INDEPENDENT _Pragma("GCC ivdep")
#endif

void sq_set_message(squall_job *job, const char *format, ...) SQ_PRINTF(2);
void sq_warn(squall_job *job, const char *format, ...) SQ_PRINTF(2);

/* Sets the job's message and yields `status`. */
#define SQ_FAIL(job, status, ...) (sq_set_message(job, __VA_ARGS__), status)
#define SQ_NO_MEMORY(job) SQ_FAIL(job, SQUALL_NO_MEMORY, "out of memory")

int sq_thread_count(const squall_job *job);

/* Tells the job's caller of progress, unless `stage` is NULL. Fails if the caller cancels. */
squall_status sq_report(squall_job *job, const char *stage, double fraction);

/* One item of a parallel loop. `job` is the thread's own, without callbacks; `thread` is below
 * sq_thread_count. */
typedef squall_status (*sq_task)(void *context, size_t item, int thread, squall_job *job);

/* Runs the items in ascending order of their start, and stops early at a failure. Reports progress
 * unless `stage` is NULL. */
squall_status sq_parallel(squall_job *job, const char *stage, size_t count, sq_task task,
                          void *context);

/* Does the same if the `heavy` items among them can keep most of the threads busy. Otherwise it
 * runs one item after another, each with the caller's job and so with all the threads. */
squall_status sq_parallel_or_each(squall_job *job, const char *stage, size_t count, size_t heavy,
                                  sq_task task, void *context);

/* Makes room for `count` items in the array whose pointer is at `array`. On failure it is intact.
 */
bool sq_reserve(void *array, size_t *capacity, size_t count, size_t item_size);
#define SQ_RESERVE(array, capacity, count) sq_reserve(&(array), &(capacity), count, sizeof *(array))

/* Copies bytes, and returns the place after them. */
static inline void *sq_put(void *to, const void *from, size_t size) {
  return (char *)memcpy(to, from, size) + size;
}

/* Adds to a text, as far as there is room. */
void sq_append(char *text, size_t size, const char *format, ...) SQ_PRINTF(3);
#define SQ_APPEND(array, ...) sq_append(array, sizeof(array), __VA_ARGS__)

static inline double sq_dot_double(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* For qsort. */
int sq_compare_doubles(const void *a, const void *b);

/* FNV-1a, to notice change or damage. Start from SQ_HASH_START. */
uint64_t sq_hash(uint64_t hash, const void *data, size_t size);
#define SQ_HASH_START 0xcbf29ce484222325U
#define SQ_HASH(hash, variable) sq_hash(hash, &(variable), sizeof(variable))

#endif
