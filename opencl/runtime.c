/* The memory, streams and launches of device/runtime.h, in OpenCL 1.2. A stream is a queue, and a
 * mark is an event. */
#include "programs.h"

#include <stdlib.h>
#include <time.h>

/* Work-groups of this many threads suit every maker: 2 warps, 1 or 2 wavefronts, or 2 to 8 of
 * Intel's threads. Small groups also let a slow ray hold up few others. */
enum { GROUP_THREADS = 64, FINISHED = SQ_MARKS };

struct sq_stream {
  sq_context *context;
  cl_command_queue queue;
  cl_event marks[SQ_MARKS + 1]; /* The last is for `finish`. */
};

static squall_status enter(sq_context *context, squall_job *job) {
  (void)context;
  (void)job;
  return SQUALL_OK;
}

/* OpenCL does not tell what is free. A device that shares main memory must leave most of it. */
static squall_status free_bytes(sq_context *c, size_t *bytes, squall_job *job) {
  (void)job;
  *bytes = c->card.memory / (c->card.kind == SQ_DISCRETE_GPU ? 1 : 2);
  return SQUALL_OK;
}

static void release(sq_context *c, sq_device_buffer *buffer) {
  if (buffer->host) {
    clEnqueueUnmapMemObject(c->queue, buffer->handle, buffer->host, 0, NULL, NULL);
    clFinish(c->queue);
  }
  if (buffer->handle)
    clReleaseMemObject(buffer->handle);
  *buffer = (sq_device_buffer){0};
}

/* Pinned memory is a buffer that the driver puts on the host, and that stays mapped. */
static squall_status allocate(sq_context *c, sq_memory kind, size_t size, sq_device_buffer *buffer,
                              squall_job *job) {
  cl_int error;
  *buffer = (sq_device_buffer){.size = size};
  squall_status status =
      MAKE(buffer->handle, clCreateBuffer, c->context,
           CL_MEM_READ_WRITE | (kind == SQ_PINNED ? CL_MEM_ALLOC_HOST_PTR : 0), size, NULL);
  if (status == SQUALL_OK && kind == SQ_PINNED)
    status = MAKE(buffer->host, clEnqueueMapBuffer, c->queue, buffer->handle, CL_TRUE,
                  CL_MAP_READ | CL_MAP_WRITE, 0, size, 0, NULL, NULL);
  if (status != SQUALL_OK)
    release(c, buffer);
  return status;
}

static void drop_stream(sq_stream *s) {
  if (s && s->queue) {
    clFinish(s->queue);
    for (int k = 0; k <= FINISHED; k++)
      if (s->marks[k])
        clReleaseEvent(s->marks[k]);
    clReleaseCommandQueue(s->queue);
  }
  free(s);
}

static squall_status make_stream(sq_context *c, sq_stream **stream, squall_job *job) {
  cl_int error;
  cl_command_queue queue;
  *stream = NULL;
  SQ_TRY(MAKE(queue, clCreateCommandQueue, c->context, c->device, 0));
  *stream = malloc(sizeof **stream);
  if (*stream)
    **stream = (sq_stream){.context = c, .queue = queue};
  else
    clReleaseCommandQueue(queue);
  return *stream ? SQUALL_OK : SQ_NO_MEMORY(job);
}

static void drop_texture(sq_texture *texture) {
  if (texture->array)
    clReleaseMemObject(texture->array);
  *texture = (sq_texture){0};
}

static squall_status make_texture(sq_context *c, const int size[3], sq_texture *texture,
                                  squall_job *job) {
  const cl_image_format format = {c->channels == 2 ? CL_RG : CL_RGBA, CL_UNORM_INT16};
  const cl_image_desc shape = {.image_type = CL_MEM_OBJECT_IMAGE3D,
                               .image_width = (size_t)size[0],
                               .image_height = (size_t)size[1],
                               .image_depth = (size_t)size[2]};
  cl_int error;
  *texture = (sq_texture){0};
  return MAKE(texture->array, clCreateImage, c->context, CL_MEM_READ_ONLY, &format, &shape, NULL);
}

static squall_status copy(sq_stream *s, sq_direction direction, const sq_device_buffer *buffer,
                          size_t offset, void *host, size_t size, squall_job *job) {
  return direction == SQ_TO_DEVICE ? CALL(clEnqueueWriteBuffer, s->queue, buffer->handle, CL_FALSE,
                                          offset, size, host, 0, NULL, NULL)
                                   : CALL(clEnqueueReadBuffer, s->queue, buffer->handle, CL_FALSE,
                                          offset, size, host, 0, NULL, NULL);
}

static squall_status zero(sq_stream *s, const sq_device_buffer *buffer, size_t size,
                          squall_job *job) {
  const cl_uchar byte = 0;
  return CALL(clEnqueueFillBuffer, s->queue, buffer->handle, &byte, 1, 0, size, 0, NULL, NULL);
}

static squall_status put_cube(sq_stream *s, const sq_texture *texture, const uint16_t corner[3],
                              int side, const void *host, squall_job *job) {
  const size_t origin[3] = {corner[0], corner[1], corner[2]}, n = (size_t)side,
               region[3] = {n, n, n};
  return CALL(clEnqueueWriteImage, s->queue, texture->array, CL_FALSE, origin, region, 0, 0, host,
              0, NULL, NULL);
}

static squall_status enqueue_kernel(sq_stream *s, const sq_launch *l, cl_mem argument,
                                    squall_job *job) {
  sq_context *c = s->context;
  SQ_TRY(sq_cl_prepare_kernel(c, l->program, job));
  cl_kernel kernel = c->kernels[l->program];
  cl_mem arguments[SQ_MOST_BUFFERS + 2] = {argument};
  cl_uint count = 1;
  for (int i = 0; i < SQ_MOST_BUFFERS && l->buffers[i]; i++)
    arguments[count++] = l->buffers[i]->handle;
  if (l->texture)
    arguments[count++] = l->texture->array;
  for (cl_uint i = 0; i < count; i++)
    SQ_TRY(CALL(clSetKernelArg, kernel, i, sizeof(cl_mem), (const void *)&arguments[i]));
  size_t most, local[2] = {GROUP_THREADS, 1};
  SQ_TRY(CALL(clGetKernelWorkGroupInfo, kernel, c->device, CL_KERNEL_WORK_GROUP_SIZE, sizeof most,
              &most, NULL));
  while (local[0] > most)
    local[0] /= 2;
  const size_t global[2] = {(size_t)l->groups[0] * (size_t)l->threads, (size_t)l->groups[1]};
  return CALL(clEnqueueNDRangeKernel, s->queue, kernel, 2, NULL, global, local, 0, NULL, NULL);
}

/* A kernel's own arguments may be only 1 KB, so ours goes in a buffer. The driver keeps that until
 * the kernel has run. Flushing makes each band a submission of its own, for the watchdog. */
static squall_status launch(sq_stream *s, const sq_launch *l, squall_job *job) {
  cl_int error;
  cl_mem argument;
  SQ_TRY(MAKE(argument, clCreateBuffer, s->context->context,
              CL_MEM_READ_ONLY | CL_MEM_COPY_HOST_PTR, l->argument_size, (void *)l->argument));
  pthread_mutex_lock(&s->context->lock);
  const squall_status status = enqueue_kernel(s, l, argument, job);
  pthread_mutex_unlock(&s->context->lock);
  clReleaseMemObject(argument);
  return status == SQUALL_OK ? CALL(clFlush, s->queue) : status;
}

static squall_status set_mark(sq_stream *s, int mark, squall_job *job) {
  cl_event event;
  SQ_TRY(CALL(clEnqueueMarkerWithWaitList, s->queue, 0, NULL, &event));
  if (s->marks[mark])
    clReleaseEvent(s->marks[mark]);
  s->marks[mark] = event;
  return CALL(clFlush, s->queue);
}

static squall_status follow(sq_stream *s, sq_stream *other, int mark, squall_job *job) {
  return other->marks[mark]
             ? CALL(clEnqueueBarrierWithWaitList, s->queue, 1, &other->marks[mark], NULL)
             : SQUALL_OK;
}

/* Some drivers spin in clWaitForEvents, so that is called only once the event has passed, to make
 * the results visible. Each sleep is a sixteenth of the wait so far, which bounds the time lost. */
static squall_status await_mark(sq_stream *s, int mark, squall_job *job) {
  enum { SHORTEST_NS = 50000, LONGEST_NS = 2000000 };
  for (long waited = 0; s->marks[mark];) {
    cl_int state;
    SQ_TRY(CALL(clGetEventInfo, s->marks[mark], CL_EVENT_COMMAND_EXECUTION_STATUS, sizeof state,
                &state, NULL));
    if (state < 0)
      return sq_cl_check(state, "a command in clGetEventInfo", job);
    if (state == CL_COMPLETE)
      return CALL(clWaitForEvents, 1, &s->marks[mark]);
    const struct timespec pause = {0, SQ_CLAMP(waited / 16, SHORTEST_NS, LONGEST_NS)};
    nanosleep(&pause, NULL);
    waited += pause.tv_nsec;
  }
  return SQUALL_OK;
}

static squall_status finish(sq_stream *s, squall_job *job) {
  SQ_TRY(set_mark(s, FINISHED, job));
  return await_mark(s, FINISHED, job);
}

SQUALL_API const sq_runtime squall_opencl_runtime = {
    SQUALL_VERSION, sq_cl_count, sq_cl_describe, sq_cl_open,   enter,        free_bytes, allocate,
    release,        make_stream, drop_stream,    make_texture, drop_texture, copy,       zero,
    put_cube,       launch,      set_mark,       follow,       await_mark,   finish};
