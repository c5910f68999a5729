/* Threads, from OpenMP where the build has it, and otherwise from POSIX. */
#ifndef SQ_THREADS_H
#define SQ_THREADS_H

#include <pthread.h>
#include <stdbool.h>

/* Returns the number of threads that a job gets unless it asks for another. */
int sq_default_threads(void);

/* Runs `work` on up to `count` threads at once, of which number 0 is the caller's, and waits for
 * them all. There may be fewer, so they must share the work as they go. */
void sq_run_together(int count, void (*work)(void *context, int thread), void *context);

/* Starts a thread with room for the library's deepest calls. Returns false if it cannot. */
bool sq_start_thread(pthread_t *thread, void *(*work)(void *context), void *context);

/* Returns the seconds since some fixed moment, on a clock that is never set. */
double sq_seconds(void);

#endif
