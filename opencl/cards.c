/* Devices are numbered through the platforms, in the order that the loader gives. */
#include "cards.h"

#include <stdio.h>

enum { MOST_PLATFORMS = 16, MOST_CARDS = 32, MOST_FORMATS = 512 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static cl_device_id devices[MOST_CARDS];
static cl_uint device_count;
static sq_context contexts[MOST_CARDS];

/* A platform without devices fails, and so does the loader if there is no platform. */
static void find_devices(void) {
  cl_platform_id platforms[MOST_PLATFORMS];
  cl_uint count = 0;
  if (clGetPlatformIDs(MOST_PLATFORMS, platforms, &count) != CL_SUCCESS)
    return;
  for (cl_uint i = 0; i < SQ_MIN(count, MOST_PLATFORMS) && device_count < MOST_CARDS; i++) {
    cl_uint found = 0;
    if (clGetDeviceIDs(platforms[i], CL_DEVICE_TYPE_ALL, MOST_CARDS - device_count,
                       devices + device_count, &found) == CL_SUCCESS)
      device_count = SQ_MIN(device_count + found, MOST_CARDS);
  }
}

squall_status sq_cl_count(int *count, squall_job *job) {
  pthread_mutex_lock(&lock);
  if (device_count == 0)
    find_devices();
  *count = (int)device_count;
  pthread_mutex_unlock(&lock);
  return *count > 0 ? SQUALL_OK
                    : SQ_FAIL(job, SQUALL_NO_DEVICE, "there is no OpenCL driver with a device");
}

#define ASK(what, variable) CALL(clGetDeviceInfo, device, what, sizeof(variable), &(variable), NULL)

static squall_status read_names(cl_device_id device, sq_card *card, squall_job *job) {
  cl_platform_id platform;
  char name[1024], maker[1024], driver[1024];
  SQ_TRY(ASK(CL_DEVICE_NAME, name));
  snprintf(card->name, sizeof card->name, "%.127s", name + strspn(name, " "));
  SQ_TRY(CALL(clGetDeviceInfo, device, CL_DEVICE_PLATFORM, sizeof(cl_platform_id),
              (void *)&platform, NULL));
  SQ_TRY(CALL(clGetPlatformInfo, platform, CL_PLATFORM_NAME, sizeof maker, maker, NULL));
  SQ_TRY(ASK(CL_DRIVER_VERSION, driver));
  snprintf(card->driver, sizeof card->driver, "%.63s %.63s", maker, driver);
  return SQUALL_OK;
}

static squall_status read_limits(cl_device_id device, sq_card *card, squall_job *job) {
  static const cl_device_info sides[] = {CL_DEVICE_IMAGE3D_MAX_WIDTH, CL_DEVICE_IMAGE3D_MAX_HEIGHT,
                                         CL_DEVICE_IMAGE3D_MAX_DEPTH};
  cl_device_type type;
  cl_bool unified;
  cl_ulong memory, largest;
  cl_device_fp_config floats;
  SQ_TRY(ASK(CL_DEVICE_TYPE, type));
  SQ_TRY(ASK(CL_DEVICE_HOST_UNIFIED_MEMORY, unified));
  /* A simulator may claim to be of every type. */
  card->kind = !(type & CL_DEVICE_TYPE_GPU) || type & CL_DEVICE_TYPE_CPU ? SQ_NOT_A_GPU
               : unified                                                 ? SQ_INTEGRATED_GPU
                                                                         : SQ_DISCRETE_GPU;
  card->watchdog = card->kind != SQ_NOT_A_GPU; /* OpenCL does not tell. */
  SQ_TRY(ASK(CL_DEVICE_GLOBAL_MEM_SIZE, memory));
  SQ_TRY(ASK(CL_DEVICE_MAX_MEM_ALLOC_SIZE, largest));
  SQ_TRY(ASK(CL_DEVICE_SINGLE_FP_CONFIG, floats));
  card->memory = memory;
  card->largest_allocation = largest;
  card->rounds_exactly = floats & CL_FP_CORRECTLY_ROUNDED_DIVIDE_SQRT;
  for (int axis = 0; axis < 3; axis++) {
    size_t side;
    SQ_TRY(ASK(sides[axis], side));
    card->texture_limit[axis] = (int)SQ_MIN(side, (size_t)INT32_MAX);
  }
  return SQUALL_OK;
}

static squall_status check_features(cl_device_id device, squall_job *job) {
  static const struct {
    cl_device_info what;
    const char *otherwise;
  } needs[] = {{CL_DEVICE_AVAILABLE, "it is not available"},
               {CL_DEVICE_COMPILER_AVAILABLE, "its driver has no compiler"},
               {CL_DEVICE_IMAGE_SUPPORT, "its driver has no images"},
               {CL_DEVICE_ENDIAN_LITTLE, "it is big-endian"}};
  for (size_t i = 0; i < SQ_COUNT(needs); i++) {
    cl_bool has;
    SQ_TRY(ASK(needs[i].what, has));
    if (!has)
      return SQ_FAIL(job, SQUALL_NO_DEVICE, "%s", needs[i].otherwise);
  }
  char version[1024]; /* This is "OpenCL C", the major and the minor, and anything. */
  SQ_TRY(ASK(CL_DEVICE_OPENCL_C_VERSION, version));
  return strcmp(version, "OpenCL C 1.2") >= 0
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_NO_DEVICE, "it has %.40s, and Squall needs 1.2", version);
}

squall_status sq_cl_describe(int index, sq_card *card, squall_job *job) {
  SQ_TRY(read_names(devices[index], card, job));
  SQ_TRY(read_limits(devices[index], card, job));
  return check_features(devices[index], job);
}

/* Every driver with images has texels of four channels, and most have pairs too. */
static squall_status choose_channels(sq_context *c, squall_job *job) {
  cl_image_format formats[MOST_FORMATS];
  cl_uint count;
  c->channels = 4;
  SQ_TRY(CALL(clGetSupportedImageFormats, c->context, CL_MEM_READ_ONLY, CL_MEM_OBJECT_IMAGE3D,
              MOST_FORMATS, formats, &count));
  for (cl_uint i = 0; i < SQ_MIN(count, MOST_FORMATS); i++)
    if (formats[i].image_channel_order == CL_RG &&
        formats[i].image_channel_data_type == CL_UNORM_INT16)
      c->channels = 2;
  return SQUALL_OK;
}

/* What an earlier attempt made is kept. The queue comes last, and marks a context as whole. */
static squall_status make_context(int index, sq_context *c, squall_job *job) {
  cl_int error;
  c->device = devices[index];
  SQ_TRY(sq_cl_describe(index, &c->card, job));
  if (!c->context) {
    SQ_TRY(MAKE(c->context, clCreateContext, NULL, 1, &c->device, NULL, NULL));
    pthread_mutex_init(&c->lock, NULL);
  }
  SQ_TRY(choose_channels(c, job));
  return MAKE(c->queue, clCreateCommandQueue, c->context, c->device, 0);
}

squall_status sq_cl_open(int index, sq_context **context, int *channels, squall_job *job) {
  sq_context *c = *context = &contexts[index];
  pthread_mutex_lock(&lock);
  const squall_status status = c->queue ? SQUALL_OK : make_context(index, c, job);
  *channels = c->channels;
  pthread_mutex_unlock(&lock);
  return status;
}
