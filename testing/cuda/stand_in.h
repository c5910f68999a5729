/* The CUDA runtime on the host, for tests. It goes under cuda/runtime.c in a module of its own,
 * which SQUALL_CUDA_MODULE names. It is no back end, and is never installed. */
#ifndef SQ_STAND_IN_H
#define SQ_STAND_IN_H

#include <cuda_runtime_api.h>
#include <stdbool.h>

/* A test finds this with dlsym, as `squall_stand_in`. */
typedef struct {
  size_t memory; /* of the card */
  size_t hidden; /* of that, what another program takes after the free memory has been asked for */
  int texture_limit;
  int cards; /* Each is named by its index, and they share the memory. */
  bool watchdog;
  long fail_at; /* the call that fails, by `calls`; or 0 */
  cudaError_t failure;
  bool lost; /* then every later call fails too */

  long calls, launches, cubes;
  size_t bytes_sent; /* in buffers */
  int current_card;
  long held; /* allocations, arrays, textures, streams and events */
  size_t used;
} stand_in_state;

extern stand_in_state squall_stand_in;

/* The rest is for its own files. */

/* Aborts, if the caller has broken a rule of the runtime's. */
_Noreturn void stand_in_abort(const char *rule);
#define stand_in_demand(condition, rule) ((condition) ? (void)0 : stand_in_abort(rule))

/* Round each call. Returns the error that it must give. */
cudaError_t stand_in_begin(void);
cudaError_t stand_in_end(cudaError_t error);

/* Work is put off until something waits for it, so a missing wait or a reused buffer shows. The
 * argument is copied. */
void stand_in_enqueue(cudaStream_t stream, void (*work)(const void *), const void *argument,
                      size_t size);
void stand_in_finish_all(void);

/* Whether a range lies within one allocation of the kind. */
bool stand_in_owns(const void *memory, size_t size, bool pinned);
bool stand_in_take(size_t bytes);

/* Device memory is poisoned for AddressSanitizer, but while work runs. */
void stand_in_expose(bool exposed);

#endif
