/* OpenMP keeps its threads from one loop to the next. Without it, each loop starts its own. */
#include "base/threads.h"

#include "base/system.h"

#include <stdlib.h>
#include <time.h>

#ifdef _OPENMP
#include <omp.h>
#endif

/* This is glibc's usual size. musl gives 128 KiB, and the Lit look alone needs 300. */
enum { STACK_BYTES = 8 << 20 };

bool sq_start_thread(pthread_t *thread, void *(*work)(void *context), void *context) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0)
    return false;
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
  const bool started = pthread_create(thread, &attributes, work, context) == 0;
  pthread_attr_destroy(&attributes);
  return started;
}

double sq_seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#ifdef _OPENMP
int sq_default_threads(void) {
  return omp_get_max_threads();
}

void sq_run_together(int count, void (*work)(void *context, int thread), void *context) {
#pragma omp parallel num_threads(count) if (count > 1)
  work(context, omp_get_thread_num());
}
#else
int sq_default_threads(void) {
  return sq_cores_of(0);
}

typedef struct {
  pthread_t thread;
  void (*work)(void *context, int thread);
  void *context;
  int number;
} helper;

static void *help(void *context) {
  const helper *h = context;
  h->work(h->context, h->number);
  return NULL;
}

void sq_run_together(int count, void (*work)(void *context, int thread), void *context) {
  helper *helpers = count > 1 ? calloc((size_t)count, sizeof *helpers) : NULL;
  int running = 1;
  for (; helpers && running < count; running++) {
    helpers[running] = (helper){.work = work, .context = context, .number = running};
    if (!sq_start_thread(&helpers[running].thread, help, &helpers[running]))
      break;
  }
  work(context, 0);
  while (--running > 0)
    pthread_join(helpers[running].thread, NULL);
  free(helpers);
}
#endif
