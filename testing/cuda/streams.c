/* The stand-in's streams, events and launches. Work runs as late as the runtime's rules allow. */
#include "on_host.h"
#include "stand_in.h"

#include "../../cuda/kernels.h"
#include "kernel/cast_launch.h"
#include "kernel/grid_launch.h"

#include <stdlib.h>
#include <string.h>

typedef struct task {
  struct task *next;
  void (*work)(const void *);
  max_align_t argument[];
} task;

/* A place in the order of a stream's work. */
struct CUevent_st {
  long stream, position;
};

struct CUstream_st {
  long id, enqueued, done;
  task *first, **last;
  cudaStream_t next;
};

static cudaStream_t streams;

static void run_until(const void *argument) {
  static int depth;
  const struct CUevent_st *mark = argument;
  cudaStream_t s = streams;
  while (s && s->id != mark->stream)
    s = s->next;
  if (depth++ == 0)
    stand_in_expose(true);
  while (s && s->first && s->done < mark->position) {
    task *t = s->first;
    t->work(t->argument);
    s->first = t->next;
    s->last = s->first ? s->last : &s->first;
    s->done++;
    free(t);
  }
  if (--depth == 0)
    stand_in_expose(false);
}

static void finish(cudaStream_t s) {
  if (s->done < s->enqueued)
    run_until(&(struct CUevent_st){s->id, s->enqueued});
}

void stand_in_finish_all(void) {
  for (cudaStream_t s = streams; s; s = s->next)
    finish(s);
}

void stand_in_enqueue(cudaStream_t s, void (*work)(const void *), const void *argument,
                      size_t size) {
  task *t = malloc(sizeof *t + size);
  stand_in_demand(s && t, "work goes on a stream of its own");
  *t = (task){NULL, work};
  memcpy(t->argument, argument, size);
  *s->last = t;
  s->last = &t->next;
  s->enqueued++;
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *stream, unsigned flags) {
  static long made;
  cudaError_t error = stand_in_begin();
  if (error)
    return stand_in_end(error);
  cudaStream_t s = malloc(sizeof *s);
  stand_in_demand(s && flags == cudaStreamNonBlocking, "streams do not block");
  *s = (struct CUstream_st){.id = ++made, .last = &s->first, .next = streams};
  *stream = streams = s;
  squall_stand_in.held++;
  return stand_in_end(cudaSuccess);
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  cudaError_t error = stand_in_begin();
  finish(stream);
  return stand_in_end(error);
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  cudaError_t error = stand_in_begin();
  stand_in_demand(!stream->first, "destroying a stream does not wait for its work");
  cudaStream_t *at = &streams;
  while (*at != stream)
    at = &(*at)->next;
  *at = stream->next;
  free(stream);
  squall_stand_in.held--;
  return stand_in_end(error);
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned flags) {
  cudaError_t error = stand_in_begin();
  stand_in_demand(flags & cudaEventBlockingSync, "no wait spins");
  if (!error) {
    *event = calloc(1, sizeof **event);
    squall_stand_in.held++;
  }
  return stand_in_end(error);
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
  cudaError_t error = stand_in_begin();
  free(event);
  squall_stand_in.held--;
  return stand_in_end(error);
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  cudaError_t error = stand_in_begin();
  if (!error)
    *event = (struct CUevent_st){stream->id, stream->enqueued};
  return stand_in_end(error);
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  cudaError_t error = stand_in_begin();
  if (!error)
    run_until(event);
  return stand_in_end(error);
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned flags) {
  (void)flags;
  cudaError_t error = stand_in_begin();
  if (!error)
    stand_in_enqueue(stream, run_until, event, sizeof *event);
  return stand_in_end(error);
}

cudaError_t cudaFuncGetAttributes(struct cudaFuncAttributes *attributes, const void *kernel) {
  (void)kernel;
  *attributes = (struct cudaFuncAttributes){0};
  return stand_in_end(stand_in_begin());
}

_Thread_local uint3 threadIdx, blockIdx;

/* These have the layout of the kernels' own structures of buffers. */
typedef struct {
  void *of[SQ_CAST_SAVED + 1];
} cast_addresses;
typedef struct {
  void *of[SQ_GRID_DETAILS + 1];
} grid_addresses;

typedef struct {
  const void *kernel;
  dim3 grid;
  unsigned threads;
  union {
    sq_cast_launch cast;
    sq_grid_launch columns;
  };
  union {
    cast_addresses cast_buffers;
    grid_addresses grid_buffers;
  };
  uint64_t texture;
} launch;

static void run_launch(const void *argument) {
  const launch *l = argument;
  const bool columns = l->kernel == sq_columns_kernel();
  /* A kernel would read the host's memory here without complaint, and fault on a card. */
  for (int i = 0; i <= (columns ? (int)SQ_GRID_DETAILS : (int)SQ_CAST_SAVED); i++)
    stand_in_demand(stand_in_owns(l->cast_buffers.of[i], 1, false),
                    "a kernel is given only device memory");
#pragma omp parallel for schedule(dynamic)
  for (unsigned block = 0; block < l->grid.x * l->grid.y; block++) {
    blockIdx = (uint3){block % l->grid.x, block / l->grid.x, 0};
    for (threadIdx.x = 0; threadIdx.x < l->threads; threadIdx.x++)
      if (columns)
        ((void (*)(sq_grid_launch, grid_addresses))l->kernel)(l->columns, l->grid_buffers);
      else
        ((void (*)(sq_cast_launch, cast_addresses, uint64_t))l->kernel)(l->cast, l->cast_buffers,
                                                                        l->texture);
  }
}

cudaError_t cudaLaunchKernel(const void *kernel, dim3 grid, dim3 block, void **arguments,
                             size_t shared, cudaStream_t stream) {
  cudaError_t error = stand_in_begin();
  const bool columns = kernel == sq_columns_kernel();
  stand_in_demand(grid.x >= 1 && grid.y >= 1 && grid.y <= 65535 &&
                      grid.z * block.y * block.z == 1 &&
                      block.x == (columns ? SQ_PATCH_COLUMNS : SQ_SCREEN_TILE_RAYS) && shared == 0,
                  "a launch is within the grid's limits and the kernel's bounds");
  _Static_assert(sizeof(launch) < 4096, "a kernel's arguments fit in 4 KB");
  launch l = {.kernel = kernel, .grid = grid, .threads = block.x};
  memcpy(&l.cast, arguments[0], columns ? sizeof l.columns : sizeof l.cast);
  memcpy(&l.cast_buffers, arguments[1], columns ? sizeof l.grid_buffers : sizeof l.cast_buffers);
  l.texture = columns ? 0 : *(const uint64_t *)arguments[2];
  if (!error)
    stand_in_enqueue(stream, run_launch, &l, sizeof l);
  squall_stand_in.launches += !error;
  return stand_in_end(error);
}
