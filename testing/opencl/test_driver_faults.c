/* PoCL, made to fail at each call in turn or to pass for other devices. The module finds this
 * program's OpenCL functions before the loader's, and they hand on what is not to fail. */
#include "../devices/compare.h"

#include <CL/cl.h>
#include <dlfcn.h>

static _Atomic long calls;
static long fail_at;
static bool lost; /* Every later call fails too. */

static cl_int injected(void) {
  const long past = ++calls - fail_at;
  return fail_at == 0 || past < 0 ? CL_SUCCESS
         : lost                   ? CL_DEVICE_NOT_AVAILABLE
         : past == 0              ? CL_MEM_OBJECT_ALLOCATION_FAILURE
                                  : CL_SUCCESS;
}

#define REAL(name) ((__typeof__(&(name)))dlsym(RTLD_NEXT, #name))
/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define FALLIBLE(name, parameters, ...)                                                            \
  SQUALL_API cl_int name parameters {                                                              \
    const cl_int fault = injected();                                                               \
    return fault ? fault : REAL(name)(__VA_ARGS__);                                                \
  }
#define FALLIBLE_MAKER(type, name, parameters, ...)                                                \
  SQUALL_API type name parameters {                                                                \
    *error = injected();                                                                           \
    return *error ? NULL : REAL(name)(__VA_ARGS__, error);                                         \
  }
/* NOLINTEND(bugprone-macro-parentheses) */
#define EVENTS cl_uint n, const cl_event *before, cl_event *event

/* clang-format off */
FALLIBLE_MAKER(cl_mem, clCreateBuffer,
               (cl_context c, cl_mem_flags flags, size_t size, void *host, cl_int *error),
               c, flags, size, host)
FALLIBLE_MAKER(cl_mem, clCreateImage,
               (cl_context c, cl_mem_flags flags, const cl_image_format *format,
                const cl_image_desc *shape, void *host, cl_int *error),
               c, flags, format, shape, host)
FALLIBLE_MAKER(cl_command_queue, clCreateCommandQueue,
               (cl_context c, cl_device_id device, cl_command_queue_properties how, cl_int *error),
               c, device, how)
FALLIBLE(clEnqueueWriteBuffer,
         (cl_command_queue q, cl_mem m, cl_bool block, size_t at, size_t size, const void *host, EVENTS),
         q, m, block, at, size, host, n, before, event)
FALLIBLE(clEnqueueReadBuffer,
         (cl_command_queue q, cl_mem m, cl_bool block, size_t at, size_t size, void *host, EVENTS),
         q, m, block, at, size, host, n, before, event)
FALLIBLE(clEnqueueWriteImage,
         (cl_command_queue q, cl_mem m, cl_bool block, const size_t *at, const size_t *size,
          size_t row, size_t slice, const void *host, EVENTS),
         q, m, block, at, size, row, slice, host, n, before, event)
FALLIBLE(clEnqueueNDRangeKernel,
         (cl_command_queue q, cl_kernel k, cl_uint axes, const size_t *at, const size_t *all,
          const size_t *group, EVENTS),
         q, k, axes, at, all, group, n, before, event)
FALLIBLE(clEnqueueMarkerWithWaitList, (cl_command_queue q, EVENTS), q, n, before, event)
FALLIBLE(clWaitForEvents, (cl_uint n, const cl_event *events), n, events)
/* clang-format on */

static enum { AS_IT_IS, A_GPU, A_GPU_WITHOUT_IMAGES, A_GPU_THAT_ROUNDS_LOOSELY } disguise;

SQUALL_API cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t size,
                                  void *value, size_t *needed) {
  const cl_int error = REAL(clGetDeviceInfo)(device, what, size, value, needed);
  if (disguise != AS_IT_IS && what == CL_DEVICE_TYPE)
    *(cl_device_type *)value = CL_DEVICE_TYPE_GPU;
  if ((disguise == A_GPU_WITHOUT_IMAGES && what == CL_DEVICE_IMAGE_SUPPORT) ||
      (disguise == A_GPU_THAT_ROUNDS_LOOSELY && what == CL_DEVICE_SINGLE_FP_CONFIG))
    memset(value, 0, size);
  return error;
}

/* Once with the device lost for good, and once with one call short of memory. */
static void fail_in(long turn) {
  calls = 0;
  fail_at = turn / 2 + 1;
  lost = turn % 2;
}

TEST(a_frame_survives_a_failure_at_each_call) {
  shot *s = lumpy(50, 24);
  limit_pool(s, 7);
  calls = 0;
  const picture expected = draw(s);
  const long all = calls;
  int fell_back = 0, recovered = 0;
  for (long turn = 2; turn < 2 * all; turn++) { /* The first call is the renderer's opening. */
    fail_in(turn);
    int warnings = 0;
    squall_job job = {.warn = count_warning, .user = &warnings};
    squall_renderer *renderer = squall_renderer_create();
    for (int frame = 0; frame < 2; frame++) {
      picture p = {0};
      assert_ok(job, squall_render(renderer, s->tree, &s->view, &s->transfer, &s->options,
                                   p.at[0][0], &job));
      assert_true(psnr(&expected, &p, 24 * 24) >= 45);
    }
    const bool on_device = strcmp(squall_renderer_report(renderer).backend, "opencl") == 0;
    assert_int_equal(warnings, !on_device);
    fell_back += warnings;
    recovered += on_device;
    squall_renderer_destroy(renderer);
  }
  fail_at = 0;
  require(all > 30 && fell_back >= all - 1 && recovered > 10, "%ld calls: %d, %d", all, fell_back,
          recovered);
}

TEST(gridding_survives_a_failure_at_each_call) {
  radars r;
  simulate(&r, 1, 1, 4, true);
  int warnings = 0;
  squall_job job = {.threads = 1, .warn = count_warning, .user = &warnings};
  squall_tree *expected, *tree;
  const squall_dataset_options options = {.backend = SQUALL_BACKEND_OPENCL};
  calls = 0;
  assert_ok(job, grid(&r, options, SQUALL_REFLECTIVITY, &expected, &job));
  const long all = calls;
  assert_true(all > 10 && warnings == 0);
  for (long call = 0; call < all; call++) {
    fail_in(2 * call + call % 2);
    assert_ok(job, grid(&r, options, SQUALL_REFLECTIVITY, &tree, &job));
    assert_same_tree(expected, tree);
    assert_int_equal(warnings, call + 1);
    squall_tree_release(tree);
  }
  fail_at = 0;
  disguise = A_GPU_THAT_ROUNDS_LOOSELY;
  calls = 0;
  assert_ok(job, grid(&r, options, SQUALL_REFLECTIVITY, &tree, &job));
  assert_int_equal(calls, 0);
  disguise = AS_IT_IS;
  squall_tree_release(tree);
  squall_tree_release(expected);
  remove_files(&r);
}

TEST(auto_takes_a_gpu_and_never_a_cpu) {
  static const char *const causes[] = {"OpenCL has no GPU", NULL, "its driver has no images"};
  for (disguise = AS_IT_IS; disguise <= A_GPU_WITHOUT_IMAGES; disguise++) {
    squall_job job = {0};
    sq_device device;
    const squall_status status = sq_choose_device(SQUALL_BACKEND_AUTO, 0, &device, &job);
    assert_int_equal(status, causes[disguise] ? SQUALL_NO_DEVICE : SQUALL_OK);
    assert_true(causes[disguise] ? strstr(job.message, causes[disguise]) != NULL
                                 : device.backend == SQUALL_BACKEND_OPENCL);
  }
  disguise = AS_IT_IS;
}

RUN_TESTS(CASE(a_frame_survives_a_failure_at_each_call),
          CASE(gridding_survives_a_failure_at_each_call), CASE(auto_takes_a_gpu_and_never_a_cpu))
