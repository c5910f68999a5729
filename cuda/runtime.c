/* The only calls into the CUDA runtime. device/runtime.h says what each function must do, and the
 * comments here what it relies on, as cuda_runtime_api.h and driver_types.h state it. */
#include "kernels.h"

#include <cuda_runtime_api.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_CARDS = 32, FINISHED = SQ_MARKS };

/* The runtime keeps all that a card needs, so a context is no more than its place in this array. */
struct sq_context {
  char unused;
};
static sq_context contexts[MOST_CARDS];

struct sq_stream {
  cudaStream_t stream;
  cudaEvent_t marks[SQ_MARKS + 1]; /* The last is for `finish`. */
};

static squall_status check(cudaError_t error, const char *call, squall_job *job) {
  if (error == cudaSuccess)
    return SQUALL_OK;
  (void)cudaGetLastError(); /* clears it, unless the device is lost */
  if (job)
    snprintf(job->message, sizeof job->message, "%s: %s", call, cudaGetErrorString(error));
  return error == cudaErrorMemoryAllocation ? SQUALL_NO_MEMORY : SQUALL_NO_DEVICE;
}

#define CALL(function, ...) check(function(__VA_ARGS__), #function, job)
/* If giving something back fails, the device is lost, and the next call reports that. */
#define GIVE_BACK(function, ...) (void)check(function(__VA_ARGS__), #function, NULL)

static squall_status refuse(const char *why, squall_job *job) {
  snprintf(job->message, sizeof job->message, "%s", why);
  return SQUALL_NO_DEVICE;
}

/* The current device belongs to the thread, and other code in the process may change it. */
static squall_status enter(sq_context *context, squall_job *job) {
  return CALL(cudaSetDevice, (int)(context - contexts));
}

static const void *kernel_of(sq_program program) {
  return program == SQ_FILL_COLUMNS ? sq_columns_kernel() : sq_cast_kernel(program);
}

static squall_status count_cards(int *count, squall_job *job) {
  int driver = 0;
  SQ_TRY(CALL(cudaDriverGetVersion, &driver)); /* 0 if there is none */
  if (driver == 0)
    return refuse("there is no NVIDIA driver", job);
  /* A version is 1000 times the major plus 10 times the minor, and the minors work together. */
  if (driver / 1000 < CUDART_VERSION / 1000) {
    snprintf(job->message, sizeof job->message,
             "the NVIDIA driver is for CUDA %d, and Squall was built with %d", driver / 1000,
             CUDART_VERSION / 1000);
    return SQUALL_NO_DEVICE;
  }
  SQ_TRY(CALL(cudaGetDeviceCount, count));
  *count = SQ_MIN(*count, MOST_CARDS);
  return *count > 0 ? SQUALL_OK : refuse("there is no NVIDIA card", job);
}

/* None of these calls makes a context, which would take memory on every card. */
static squall_status describe(int index, sq_card *card, squall_job *job) {
  struct cudaDeviceProp properties;
  int driver, watchdog;
  SQ_TRY(CALL(cudaGetDeviceProperties, &properties, index));
  SQ_TRY(CALL(cudaDriverGetVersion, &driver));
  SQ_TRY(CALL(cudaDeviceGetAttribute, &watchdog, cudaDevAttrKernelExecTimeout, index));
  const int *limit = properties.maxTexture3D;
  *card = (sq_card){.kind = properties.integrated ? SQ_INTEGRATED_GPU : SQ_DISCRETE_GPU,
                    .memory = properties.totalGlobalMem,
                    .largest_allocation = properties.totalGlobalMem,
                    .texture_limit = {limit[0], limit[1], limit[2]},
                    .watchdog = watchdog != 0,
                    .rounds_exactly = true};
  snprintf(card->name, sizeof card->name, "%.127s", properties.name);
  snprintf(card->driver, sizeof card->driver, "CUDA %d.%d, compute capability %d.%d", driver / 1000,
           driver % 1000 / 10, properties.major, properties.minor);
  const int oldest = CUDART_VERSION >= 13000 ? 75 : 50;
  return 10 * properties.major + properties.minor >= oldest
             ? SQUALL_OK
             : refuse("it is too old for the CUDA that Squall was built with", job);
}

static squall_status open_card(int index, sq_context **context, int *channels, squall_job *job) {
  *channels = 2;
  *context = &contexts[index];
  SQ_TRY(enter(*context, job));
  struct cudaFuncAttributes attributes; /* fails if the build has no code for the card */
  return CALL(cudaFuncGetAttributes, &attributes, kernel_of(SQ_CAST_COMPOSITE));
}

static squall_status free_bytes(sq_context *context, size_t *bytes, squall_job *job) {
  (void)context;
  size_t total;
  return CALL(cudaMemGetInfo, bytes, &total);
}

/* Either is aligned for any kind of variable. */
static squall_status allocate(sq_context *context, sq_memory kind, size_t size,
                              sq_device_buffer *buffer, squall_job *job) {
  (void)context;
  void *memory;
  *buffer = (sq_device_buffer){0};
  SQ_TRY(kind == SQ_PINNED ? CALL(cudaHostAlloc, &memory, size, cudaHostAllocDefault)
                           : CALL(cudaMalloc, &memory, size));
  *buffer = (sq_device_buffer){memory, kind == SQ_PINNED ? memory : NULL, size};
  return SQUALL_OK;
}

static void release(sq_context *context, sq_device_buffer *buffer) {
  (void)context;
  if (buffer->host)
    GIVE_BACK(cudaFreeHost, buffer->host);
  else if (buffer->handle)
    GIVE_BACK(cudaFree, buffer->handle);
  *buffer = (sq_device_buffer){0};
}

/* cudaStreamDestroy itself would not wait. */
static void drop_stream(sq_stream *s) {
  if (s && s->stream) {
    GIVE_BACK(cudaStreamSynchronize, s->stream);
    GIVE_BACK(cudaStreamDestroy, s->stream);
  }
  for (int k = 0; s && k <= FINISHED && s->marks[k]; k++)
    GIVE_BACK(cudaEventDestroy, s->marks[k]);
  free(s);
}

/* A non-blocking stream is not held up by whatever else in the process uses the default one.
 * A thread sleeps while it waits for a blocking event, and would spin for any other. */
static squall_status make_stream(sq_context *context, sq_stream **stream, squall_job *job) {
  (void)context;
  sq_stream *s = *stream = calloc(1, sizeof *s);
  if (!s)
    return check(cudaErrorMemoryAllocation, "calloc", job);
  squall_status status = CALL(cudaStreamCreateWithFlags, &s->stream, cudaStreamNonBlocking);
  for (int k = 0; status == SQUALL_OK && k <= FINISHED; k++)
    status = CALL(cudaEventCreateWithFlags, &s->marks[k],
                  cudaEventDisableTiming | cudaEventBlockingSync);
  if (status != SQUALL_OK) {
    drop_stream(s);
    *stream = NULL;
  }
  return status;
}

static void drop_texture(sq_texture *texture) {
  if (texture->object)
    GIVE_BACK(cudaDestroyTextureObject, texture->object);
  if (texture->array)
    GIVE_BACK(cudaFreeArray, texture->array);
  *texture = (sq_texture){0};
}

/* An array's extent is in texels. Linear filtering needs a read as floats, which unsigned channels
 * of 16 bits allow. Coordinates that are not normalised can be clamped, but not wrapped. */
static squall_status make_texture(sq_context *context, const int size[3], sq_texture *texture,
                                  squall_job *job) {
  (void)context;
  const struct cudaChannelFormatDesc channels = {16, 16, 0, 0, cudaChannelFormatKindUnsigned};
  const struct cudaExtent extent = {(size_t)size[0], (size_t)size[1], (size_t)size[2]};
  const struct cudaTextureDesc sampling = {
      .addressMode = {cudaAddressModeClamp, cudaAddressModeClamp, cudaAddressModeClamp},
      .filterMode = cudaFilterModeLinear,
      .readMode = cudaReadModeNormalizedFloat};
  struct cudaResourceDesc resource = {.resType = cudaResourceTypeArray};
  cudaTextureObject_t object = 0;
  *texture = (sq_texture){0};
  SQ_TRY(CALL(cudaMalloc3DArray, &resource.res.array.array, &channels, extent, cudaArrayDefault));
  texture->array = resource.res.array.array;
  squall_status status = CALL(cudaCreateTextureObject, &object, &resource, &sampling, NULL);
  if (status == SQUALL_OK)
    *texture = (sq_texture){texture->array, object};
  else
    drop_texture(texture);
  return status;
}

/* It overlaps other work only because the host's side is pinned. */
static squall_status copy(sq_stream *s, sq_direction direction, const sq_device_buffer *buffer,
                          size_t offset, void *host, size_t size, squall_job *job) {
  void *device = (uint8_t *)buffer->handle + offset;
  return direction == SQ_TO_DEVICE
             ? CALL(cudaMemcpyAsync, device, host, size, cudaMemcpyHostToDevice, s->stream)
             : CALL(cudaMemcpyAsync, host, device, size, cudaMemcpyDeviceToHost, s->stream);
}

static squall_status zero(sq_stream *s, const sq_device_buffer *buffer, size_t size,
                          squall_job *job) {
  return CALL(cudaMemsetAsync, buffer->handle, 0, size, s->stream);
}

/* With an array at one end, the extent and the position are in texels, and the pitch in bytes. */
static squall_status put_cube(sq_stream *s, const sq_texture *texture, const uint16_t corner[3],
                              int side, const void *texels, squall_job *job) {
  const size_t n = (size_t)side, pitch = n * sizeof(uint16_t[2]);
  const struct cudaMemcpy3DParms cube = {.srcPtr = {(void *)texels, pitch, pitch, n},
                                         .dstArray = texture->array,
                                         .dstPos = {corner[0], corner[1], corner[2]},
                                         .extent = {n, n, n},
                                         .kind = cudaMemcpyHostToDevice};
  return CALL(cudaMemcpy3DAsync, &cube, s->stream);
}

/* The argument is copied before this returns. A fault in the kernel shows at the next wait. */
static squall_status launch(sq_stream *s, const sq_launch *l, squall_job *job) {
  const dim3 grid = {(unsigned)l->groups[0], (unsigned)l->groups[1], 1},
             block = {(unsigned)l->threads, 1, 1};
  void *buffers[SQ_MOST_BUFFERS];
  for (int i = 0; i < SQ_MOST_BUFFERS; i++)
    buffers[i] = l->buffers[i] ? l->buffers[i]->handle : NULL;
  uint64_t texture = l->texture ? l->texture->object : 0;
  void *arguments[] = {(void *)l->argument, (void *)buffers, &texture};
  return CALL(cudaLaunchKernel, kernel_of(l->program), grid, block, arguments, 0, s->stream);
}

static squall_status set_mark(sq_stream *s, int mark, squall_job *job) {
  return CALL(cudaEventRecord, s->marks[mark], s->stream);
}

static squall_status follow(sq_stream *s, sq_stream *other, int mark, squall_job *job) {
  return CALL(cudaStreamWaitEvent, s->stream, other->marks[mark], 0);
}

static squall_status await_mark(sq_stream *s, int mark, squall_job *job) {
  return CALL(cudaEventSynchronize, s->marks[mark]);
}

static squall_status finish(sq_stream *s, squall_job *job) {
  SQ_TRY(set_mark(s, FINISHED, job));
  return await_mark(s, FINISHED, job);
}

SQUALL_API const sq_runtime squall_cuda_runtime = {
    SQUALL_VERSION, count_cards, describe,    open_card,    enter,        free_bytes, allocate,
    release,        make_stream, drop_stream, make_texture, drop_texture, copy,       zero,
    put_cube,       launch,      set_mark,    follow,       await_mark,   finish};
