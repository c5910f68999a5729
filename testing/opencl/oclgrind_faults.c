/* Ways round four faults of Oclgrind 21.10. A program exports these functions, which then stand
 * before Oclgrind's own. */
#include <CL/cl.h>
#include <dlfcn.h>
#include <stdbool.h>

#define EXPORTED __attribute__((visibility("default")))

/* It cannot run an intrinsic that LLVM leaves where it has inlined a function which returns a
 * structure. This tells LLVM to leave none. */
__attribute__((constructor)) static void configure_llvm(void) {
  void (*parse)(int, const char *const *, const char *);
  *(void **)&parse = dlsym(RTLD_DEFAULT, "LLVMParseCommandLineOptions");
  if (parse)
    parse(2, (const char *[]){"squall", "-enable-noalias-to-md-conversion=false"}, NULL);
}

/* It asks whether an image's handle is initialised by reading past the end of its own record of
 * that, so the answer is a matter of chance. Our handle is a kernel's argument, and always set. */
EXPORTED bool
is_clean_image(void) __asm__("_ZN8oclgrind13ShadowContext12isCleanImageENS_10TypedValueE");
bool is_clean_image(void) {
  return true;
}

/* After the host has written a part of a buffer, it takes all of the buffer for uninitialised.
 * Mapping the buffer makes it count all as set. What only kernels write is still checked. */
static void vouch_for(cl_command_queue queue, cl_mem buffer) {
  size_t size = 0;
  clGetMemObjectInfo(buffer, CL_MEM_SIZE, sizeof size, &size, NULL);
  void *mapped =
      clEnqueueMapBuffer(queue, buffer, CL_TRUE, CL_MAP_WRITE, 0, size, 0, NULL, NULL, NULL);
  clEnqueueUnmapMemObject(queue, buffer, mapped, 0, NULL, NULL);
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
EXPORTED cl_int clEnqueueWriteBuffer(cl_command_queue queue, cl_mem buffer, cl_bool blocks,
                                     size_t offset, size_t size, const void *host,
                                     cl_uint wait_count, const cl_event *waits, cl_event *event) {
  __typeof__(&clEnqueueWriteBuffer) own;
  *(void **)&own = dlsym(RTLD_NEXT, __func__);
  const cl_int status = own(queue, buffer, blocks, offset, size, host, wait_count, waits, event);
  vouch_for(queue, buffer);
  return status;
}

EXPORTED cl_int clEnqueueFillBuffer(cl_command_queue queue, cl_mem buffer, const void *pattern,
                                    size_t pattern_size, size_t offset, size_t size,
                                    cl_uint wait_count, const cl_event *waits, cl_event *event) {
  __typeof__(&clEnqueueFillBuffer) own;
  *(void **)&own = dlsym(RTLD_NEXT, __func__);
  const cl_int status =
      own(queue, buffer, pattern, pattern_size, offset, size, wait_count, waits, event);
  vouch_for(queue, buffer);
  return status;
}

/* It divides as the host does, but does not say so, and would therefore be given nothing to grid.
 */
EXPORTED cl_int clGetDeviceInfo(cl_device_id device, cl_device_info what, size_t size, void *value,
                                size_t *used) {
  __typeof__(&clGetDeviceInfo) own;
  *(void **)&own = dlsym(RTLD_NEXT, __func__);
  const cl_int status = own(device, what, size, value, used);
  if (status == CL_SUCCESS && value && what == CL_DEVICE_SINGLE_FP_CONFIG)
    *(cl_device_fp_config *)value |= CL_FP_CORRECTLY_ROUNDED_DIVIDE_SQRT;
  return status;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
