/* The only calls into the CUDA runtime. device/runtime.h says what each function must do, and the
 * comments here what it relies on, as cuda_runtime_api.h and driver_types.h state it. */
#include "kernels.h"

#include <cuda_runtime_api.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEVICE = 0, MARKS = 2 };

struct sq_stream {
  cudaStream_t stream;
  cudaEvent_t marks[MARKS];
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
static squall_status enter(squall_job *job) {
  return CALL(cudaSetDevice, DEVICE);
}

static const void *kernel_of(sq_program program) {
  return program == SQ_FILL_COLUMNS ? sq_columns_kernel() : sq_cast_kernel(program);
}

static squall_status open_card(sq_card *card, squall_job *job) {
  int driver = 0, count = 0;
  SQ_TRY(CALL(cudaDriverGetVersion, &driver)); /* 0 if there is none */
  if (driver == 0)
    return refuse("there is no NVIDIA driver", job);
  SQ_TRY(CALL(cudaGetDeviceCount, &count));
  if (count == 0)
    return refuse("there is no NVIDIA card", job);
  SQ_TRY(enter(job));
  struct cudaDeviceProp properties;
  SQ_TRY(CALL(cudaGetDeviceProperties, &properties, DEVICE));
  snprintf(card->name, sizeof card->name, "%s", properties.name);
  for (int axis = 0; axis < 3; axis++)
    card->texture_limit[axis] = properties.maxTexture3D[axis];
  struct cudaFuncAttributes attributes; /* fails if the card is older than all the code here */
  return CALL(cudaFuncGetAttributes, &attributes, kernel_of(SQ_CAST_COMPOSITE));
}

static squall_status free_bytes(size_t *bytes, squall_job *job) {
  size_t total;
  return CALL(cudaMemGetInfo, bytes, &total);
}

/* Either is aligned for any kind of variable. */
static squall_status allocate(sq_memory kind, size_t size, void **memory, squall_job *job) {
  squall_status status = kind == SQ_PINNED ? CALL(cudaHostAlloc, memory, size, cudaHostAllocDefault)
                                           : CALL(cudaMalloc, memory, size);
  if (status != SQUALL_OK)
    *memory = NULL;
  return status;
}

static void release(sq_memory kind, void *memory) {
  if (memory && kind == SQ_PINNED)
    GIVE_BACK(cudaFreeHost, memory);
  else if (memory)
    GIVE_BACK(cudaFree, memory);
}

/* cudaStreamDestroy itself would not wait. */
static void drop_stream(sq_stream *s) {
  if (s && s->stream) {
    GIVE_BACK(cudaStreamSynchronize, s->stream);
    GIVE_BACK(cudaStreamDestroy, s->stream);
  }
  for (int k = 0; s && k < MARKS && s->marks[k]; k++)
    GIVE_BACK(cudaEventDestroy, s->marks[k]);
  free(s);
}

/* A non-blocking stream is not held up by whatever else in the process uses the default one. */
static squall_status make_stream(sq_stream **stream, squall_job *job) {
  sq_stream *s = *stream = calloc(1, sizeof *s);
  if (!s)
    return check(cudaErrorMemoryAllocation, "calloc", job);
  squall_status status = CALL(cudaStreamCreateWithFlags, &s->stream, cudaStreamNonBlocking);
  for (int k = 0; status == SQUALL_OK && k < MARKS; k++)
    status = CALL(cudaEventCreateWithFlags, &s->marks[k], cudaEventDisableTiming);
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
 * of 8 and 16 bits allow. Coordinates that are not normalised can be clamped, but not wrapped. */
static squall_status make_texture(const int size[3], int bits, sq_texture *texture,
                                  squall_job *job) {
  const struct cudaChannelFormatDesc channels = {bits, bits, 0, 0, cudaChannelFormatKindUnsigned};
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
    *texture = (sq_texture){texture->array, object, bits};
  else
    drop_texture(texture);
  return status;
}

/* It overlaps other work only because the host's side is pinned. */
static squall_status copy(sq_stream *s, sq_direction direction, void *to, const void *from,
                          size_t size, squall_job *job) {
  return CALL(cudaMemcpyAsync, to, from, size,
              direction == SQ_TO_DEVICE ? cudaMemcpyHostToDevice : cudaMemcpyDeviceToHost,
              s->stream);
}

static squall_status zero(sq_stream *s, void *memory, size_t size, squall_job *job) {
  return CALL(cudaMemsetAsync, memory, 0, size, s->stream);
}

/* With an array at one end, the extent and the position are in texels, and the pitch in bytes. */
static squall_status put_cube(sq_stream *s, const sq_texture *texture, const uint16_t corner[3],
                              int side, const void *texels, squall_job *job) {
  const size_t n = (size_t)side, pitch = n * 2 * (size_t)texture->bits / 8;
  const struct cudaMemcpy3DParms cube = {.srcPtr = {(void *)texels, pitch, pitch, n},
                                         .dstArray = texture->array,
                                         .dstPos = {corner[0], corner[1], corner[2]},
                                         .extent = {n, n, n},
                                         .kind = cudaMemcpyHostToDevice};
  return CALL(cudaMemcpy3DAsync, &cube, s->stream);
}

/* The argument is copied before this returns. A fault in the kernel shows at the next wait. */
static squall_status launch(sq_stream *s, sq_program program, const int blocks[2], int threads,
                            const void *argument, squall_job *job) {
  const dim3 grid = {(unsigned)blocks[0], (unsigned)blocks[1], 1},
             block = {(unsigned)threads, 1, 1};
  void *arguments[] = {(void *)argument};
  return CALL(cudaLaunchKernel, kernel_of(program), grid, block, arguments, 0, s->stream);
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
  return CALL(cudaStreamSynchronize, s->stream);
}

SQUALL_API const sq_runtime squall_cuda_runtime = {
    SQUALL_VERSION, open_card,   enter,        free_bytes,   allocate,   release,
    make_stream,    drop_stream, make_texture, drop_texture, copy,       zero,
    put_cube,       launch,      set_mark,     follow,       await_mark, finish};
