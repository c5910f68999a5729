/* The stand-in's card: its properties, its faults, and its memory. */
#include "stand_in.h"

#include "squall/job.h"

#include <pthread.h>
#include <sanitizer/asan_interface.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

SQUALL_API stand_in_state squall_stand_in = {
    .memory = (size_t)2 << 30, .texture_limit = 2048, .cards = 1};
static stand_in_state *const state = &squall_stand_in;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

void stand_in_abort(const char *rule) {
  fprintf(stderr, "CUDA stand-in: %s\n", rule);
  abort();
}

cudaError_t stand_in_begin(void) {
  pthread_mutex_lock(&lock);
  long past = ++state->calls - state->fail_at;
  return state->fail_at > 0 && (past == 0 || (past > 0 && state->lost)) ? state->failure
                                                                        : cudaSuccess;
}

cudaError_t stand_in_end(cudaError_t error) {
  pthread_mutex_unlock(&lock);
  return error;
}

cudaError_t cudaGetLastError(void) {
  return cudaSuccess;
}

const char *cudaGetErrorString(cudaError_t error) {
  return error == cudaErrorMemoryAllocation ? "out of memory" : "injected failure";
}

cudaError_t cudaDriverGetVersion(int *version) {
  *version = CUDART_VERSION;
  return stand_in_end(stand_in_begin());
}

cudaError_t cudaGetDeviceCount(int *count) {
  *count = state->cards;
  return stand_in_end(stand_in_begin());
}

cudaError_t cudaSetDevice(int device) {
  cudaError_t error = stand_in_begin();
  stand_in_demand(device >= 0 && device < state->cards, "only a card that was counted is set");
  state->current_card = device;
  return stand_in_end(error);
}

cudaError_t cudaDeviceGetAttribute(int *value, enum cudaDeviceAttr attribute, int device) {
  (void)device;
  stand_in_demand(attribute == cudaDevAttrKernelExecTimeout, "only the watchdog is known here");
  *value = state->watchdog;
  return stand_in_end(stand_in_begin());
}

cudaError_t cudaGetDeviceProperties(struct cudaDeviceProp *properties, int device) {
  int side = state->texture_limit;
  *properties = (struct cudaDeviceProp){
      .totalGlobalMem = state->memory, .major = 9, .maxTexture3D = {side, side, side}};
  snprintf(properties->name, sizeof properties->name, "stand-in %d on the host, for tests", device);
  return stand_in_end(stand_in_begin());
}

cudaError_t cudaMemGetInfo(size_t *unused, size_t *total) {
  cudaError_t error = stand_in_begin();
  *unused = state->memory - state->used;
  *total = state->memory;
  return stand_in_end(error);
}

bool stand_in_take(size_t bytes) {
  bool fits = state->used + bytes + state->hidden <= state->memory;
  state->used += fits ? bytes : 0;
  return fits;
}

typedef struct allocation {
  uint8_t *memory;
  size_t size;
  bool pinned;
  struct allocation *next;
} allocation;

static allocation *allocations;

bool stand_in_owns(const void *memory, size_t size, bool pinned) {
  for (const allocation *a = allocations; a; a = a->next)
    if (a->pinned == pinned && (uintptr_t)memory >= (uintptr_t)a->memory &&
        (uintptr_t)memory + size <= (uintptr_t)a->memory + a->size)
      return true;
  return false;
}

void stand_in_expose(bool exposed) {
  for (const allocation *a = allocations; a; a = a->next) {
    ASAN_UNPOISON_MEMORY_REGION(a->memory, exposed && !a->pinned ? a->size : 0);
    ASAN_POISON_MEMORY_REGION(a->memory, exposed || a->pinned ? 0 : a->size);
  }
}

/* New device memory holds rubbish, as it may on a card. */
static cudaError_t allocate(void **memory, size_t size, bool pinned) {
  cudaError_t error = stand_in_begin();
  if (error || (!pinned && !stand_in_take(size)))
    return stand_in_end(error ? error : cudaErrorMemoryAllocation);
  allocation *a = malloc(sizeof *a);
  stand_in_demand(a && size > 0 && posix_memalign(memory, 256, size) == 0, "no host memory");
  memset(*memory, 0xA5, pinned ? 0 : size);
  ASAN_POISON_MEMORY_REGION(*memory, pinned ? 0 : size);
  *a = (allocation){*memory, size, pinned, allocations};
  allocations = a;
  state->held++;
  return stand_in_end(cudaSuccess);
}

/* Like everything that gives something back, it does so even as it fails, so that leaks show. */
static cudaError_t release(void *memory, bool pinned) {
  cudaError_t error = stand_in_begin();
  stand_in_finish_all();
  allocation **at = &allocations;
  while (*at && (*at)->memory != memory)
    at = &(*at)->next;
  allocation *a = *at;
  stand_in_demand(a && a->pinned == pinned, "memory is freed by the call that matches its kind");
  *at = a->next;
  state->used -= pinned ? 0 : a->size;
  state->held--;
  free(memory);
  free(a);
  return stand_in_end(error);
}

cudaError_t cudaMalloc(void **memory, size_t size) {
  return allocate(memory, size, false);
}

cudaError_t cudaHostAlloc(void **memory, size_t size, unsigned flags) {
  (void)flags;
  return allocate(memory, size, true);
}

cudaError_t cudaFree(void *memory) {
  return release(memory, false);
}

cudaError_t cudaFreeHost(void *memory) {
  return release(memory, true);
}

typedef struct {
  void *to;
  const void *from; /* NULL to set */
  size_t size;
  int value;
} transfer;

static void run_transfer(const void *argument) {
  const transfer *t = argument;
  if (t->from)
    memcpy(t->to, t->from, t->size);
  else
    memset(t->to, t->value, t->size);
}

cudaError_t cudaMemcpyAsync(void *to, const void *from, size_t size, enum cudaMemcpyKind kind,
                            cudaStream_t stream) {
  cudaError_t error = stand_in_begin();
  bool up = kind == cudaMemcpyHostToDevice;
  stand_in_demand((up || kind == cudaMemcpyDeviceToHost) && stand_in_owns(to, size, !up) &&
                      stand_in_owns(from, size, up),
                  "an asynchronous copy is between device memory and pinned memory");
  state->bytes_sent += up ? size : 0;
  if (!error)
    stand_in_enqueue(stream, run_transfer, &(transfer){to, from, size, 0}, sizeof(transfer));
  return stand_in_end(error);
}

cudaError_t cudaMemsetAsync(void *memory, int value, size_t size, cudaStream_t stream) {
  cudaError_t error = stand_in_begin();
  stand_in_demand(stand_in_owns(memory, size, false), "only device memory is set");
  if (!error)
    stand_in_enqueue(stream, run_transfer, &(transfer){memory, NULL, size, value},
                     sizeof(transfer));
  return stand_in_end(error);
}
