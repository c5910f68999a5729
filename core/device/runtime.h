/* All that the library asks of a driver. cuda/ and opencl/ each supply it in a module of its own,
 * so that nothing else needs a toolkit to build or a driver to load.
 *
 * A call fails with SQUALL_NO_MEMORY or SQUALL_NO_DEVICE, and a message that names it. */
#ifndef SQ_RUNTIME_H
#define SQ_RUNTIME_H

#include "base/base.h"

/* The better kinds come first. */
typedef enum { SQ_DISCRETE_GPU, SQ_INTEGRATED_GPU, SQ_NOT_A_GPU } sq_card_kind;

/* What a driver says of a device. */
typedef struct {
  char name[128], driver[128];
  sq_card_kind kind;
  size_t memory, largest_allocation; /* These are in bytes. */
  int texture_limit[3];              /* This is in texels. */
  bool watchdog;                     /* It may serve a display, which ends a long launch. */
  bool rounds_exactly;               /* Its quotients and roots are the CPU's, as gridding needs. */
} sq_card;

/* A device that is open. It stays so until the process ends, and any thread may use it. */
typedef struct sq_context sq_context;

/* The work on one stream runs in order, and independently of other streams. A stream has marks,
 * numbered from 0, that other work can wait for. One thread at a time may use it. */
typedef struct sq_stream sq_stream;
enum { SQ_MARKS = 2 };

typedef enum { SQ_IN_DEVICE, SQ_PINNED } sq_memory;
typedef enum { SQ_TO_DEVICE, SQ_TO_HOST } sq_direction;

typedef struct {
  void *handle;
  uint8_t *host; /* Pinned memory is here. For a buffer in the device, this is NULL. */
  size_t size;
} sq_device_buffer;

/* A 3D texture of 16-bit channels, filtered to floats from 0 to 1. */
typedef struct {
  void *array;
  uint64_t object; /* CUDA's kernels read the texture through this handle. */
} sq_texture;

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
  SQ_FILL_COLUMNS,
  SQ_PROGRAMS
} sq_program;

enum { SQ_MOST_BUFFERS = 6 };

typedef struct {
  sq_program program;
  int groups[2], threads; /* A group has this many threads. */
  const void *argument;   /* This is copied before the call returns. */
  size_t argument_size;
  const sq_device_buffer
      *buffers[SQ_MOST_BUFFERS]; /* Those that the kernel does not take are NULL. */
  const sq_texture *texture;     /* The gridder has none. */
} sq_launch;

typedef struct {
  const char *version; /* The module's release must be the library's own. */
  /* Counts the devices. If there is none it fails, and says why. */
  squall_status (*count)(int *count, squall_job *job);
  /* If the device cannot be used this fails, and says why, but still sets what it could learn. */
  squall_status (*describe)(int index, sq_card *card, squall_job *job);
  /* `channels` gets the number in a texel, which is 2, or 4 where pairs cannot be filtered. */
  squall_status (*open)(int index, sq_context **context, int *channels, squall_job *job);
  /* A thread calls this before each series of the calls below. */
  squall_status (*enter)(sq_context *context, squall_job *job);
  squall_status (*free_bytes)(sq_context *context, size_t *bytes, squall_job *job);

  /* After a failure, what these were to make is zero or NULL, and may still be released. Drop the
   * streams first, since that waits for their work. */
  squall_status (*allocate)(sq_context *context, sq_memory kind, size_t size,
                            sq_device_buffer *buffer, squall_job *job);
  void (*release)(sq_context *context, sq_device_buffer *buffer);
  squall_status (*make_stream)(sq_context *context, sq_stream **stream, squall_job *job);
  void (*drop_stream)(sq_stream *stream);
  squall_status (*make_texture)(sq_context *context, const int size[3], sq_texture *texture,
                                squall_job *job);
  void (*drop_texture)(sq_texture *texture);

  /* These return before the work is done. `host` is pinned memory, which must stay as it is until
   * then. */
  squall_status (*copy)(sq_stream *stream, sq_direction direction, const sq_device_buffer *buffer,
                        size_t offset, void *host, size_t size, squall_job *job);
  squall_status (*zero)(sq_stream *stream, const sq_device_buffer *buffer, size_t size,
                        squall_job *job);
  squall_status (*put_cube)(sq_stream *stream, const sq_texture *texture, const uint16_t corner[3],
                            int side, const void *host, squall_job *job);
  squall_status (*launch)(sq_stream *stream, const sq_launch *launch, squall_job *job);
  /* Besides setting the mark, this makes sure that the work before it gets under way. */
  squall_status (*set_mark)(sq_stream *stream, int mark, squall_job *job);
  /* Later work on `stream` waits for the mark, as it is set now. */
  squall_status (*follow)(sq_stream *stream, sq_stream *other, int mark, squall_job *job);

  /* These two put the calling thread to sleep. A mark that was never set counts as passed. */
  squall_status (*await_mark)(sq_stream *stream, int mark, squall_job *job);
  squall_status (*finish)(sq_stream *stream, squall_job *job);
} sq_runtime;

#endif
