/* All that the library asks of CUDA. cuda/runtime.c supplies it, in a module of its own, so that
 * nothing else needs the toolkit to build or a driver to load.
 *
 * A call fails with SQUALL_NO_MEMORY or SQUALL_NO_DEVICE, and a message that names it. */
#ifndef SQ_RUNTIME_H
#define SQ_RUNTIME_H

#include "base/base.h"
#include "squall/backend.h"

#define SQ_CUDA_NAME "cuda"

typedef struct {
  char name[256];
  int texture_limit[3]; /* in texels */
} sq_card;

/* The work on one stream runs in order, and independently of other streams. A stream has two marks,
 * numbered 0 and 1, that other work can wait for. */
typedef struct sq_stream sq_stream;

/* A 3D texture of pairs of 8-bit or 16-bit numbers, filtered to floats from 0 to 1. */
typedef struct {
  void *array;
  uint64_t object; /* Kernels read the texture through this handle. */
  int bits;
} sq_texture;

typedef enum { SQ_IN_DEVICE, SQ_PINNED } sq_memory;
typedef enum { SQ_TO_DEVICE, SQ_TO_HOST } sq_direction;

/* The kernels that can be launched. The ray caster's are in the order of sq_mode, and take an
 * sq_cast_launch. The gridder's takes an sq_grid_launch. */
typedef enum {
  SQ_CAST_COMPOSITE,
  SQ_CAST_SHADED,
  SQ_CAST_MAXIMUM,
  SQ_CAST_TWO_FIELD,
  SQ_CAST_SURFACES,
  SQ_CAST_LIT,
  SQ_CAST_LIT_TWO_FIELD,
  SQ_FILL_COLUMNS
} sq_program;

typedef struct {
  const char *version; /* The module's release must be the library's own. */
  squall_status (*open)(sq_card *card, squall_job *job);
  /* A thread calls this before each series of the calls below. */
  squall_status (*enter)(squall_job *job);
  squall_status (*free_bytes)(size_t *bytes, squall_job *job);

  /* After a failure, what these were to make is zero or NULL, and may still be released. Drop the
   * streams first, since that waits for their work. */
  squall_status (*allocate)(sq_memory kind, size_t size, void **memory, squall_job *job);
  void (*release)(sq_memory kind, void *memory);
  squall_status (*make_stream)(sq_stream **stream, squall_job *job);
  void (*drop_stream)(sq_stream *stream);
  squall_status (*make_texture)(const int size[3], int bits, sq_texture *texture, squall_job *job);
  void (*drop_texture)(sq_texture *texture);

  /* These return before the work is done. Host memory must stay as it is until then. */
  squall_status (*copy)(sq_stream *stream, sq_direction direction, void *to, const void *from,
                        size_t size, squall_job *job);
  squall_status (*zero)(sq_stream *stream, void *memory, size_t size, squall_job *job);
  squall_status (*put_cube)(sq_stream *stream, const sq_texture *texture, const uint16_t corner[3],
                            int side, const void *texels, squall_job *job);
  squall_status (*launch)(sq_stream *stream, sq_program program, const int blocks[2], int threads,
                          const void *argument, squall_job *job);
  squall_status (*set_mark)(sq_stream *stream, int mark, squall_job *job);
  /* Later work on `stream` waits for the mark, as it is set now. */
  squall_status (*follow)(sq_stream *stream, sq_stream *other, int mark, squall_job *job);

  /* These two block the calling thread. A mark that was never set counts as passed. */
  squall_status (*await_mark)(sq_stream *stream, int mark, squall_job *job);
  squall_status (*finish)(sq_stream *stream, squall_job *job);
} sq_runtime;

/* Loads the module on first use, and opens the first device. The message says why it cannot. */
squall_status sq_open_device(const sq_runtime **runtime, sq_card *card, squall_job *job);

squall_status sq_check_backend(squall_backend backend, squall_job *job);
squall_status sq_refuse_cuda(const char *why, squall_job *job);

/* A buffer on the device, and a pinned one of the same size on the host. A new mirror is all
 * zeros. */
typedef struct {
  uint8_t *device, *host;
  size_t size;
} sq_mirror;

/* Makes both buffers at least `size` bytes long. No work may be using them, and their contents are
 * lost if they grow. */
squall_status sq_mirror_reserve(const sq_runtime *runtime, sq_mirror *mirror, size_t size,
                                squall_job *job);
void sq_mirror_free(const sq_runtime *runtime, sq_mirror *mirror);

/* Lays parts out one after another, each as aligned as cudaMalloc's results. Returns the offset. */
static inline size_t sq_lay_out(size_t *end, size_t size) {
  size_t offset = *end;
  *end += (size + 255) / 256 * 256;
  return offset;
}

#endif
