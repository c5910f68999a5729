/* Finds and loads the CUDA module. */
#include "device/runtime.h"

#include "base/system.h"

#include <dlfcn.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MODULE "libsquall_cuda.so"

static const sq_runtime *loaded;
static char cause[300];

/* The module is in lib/. This code is in bin/squall, or in lib/paraview/Squall/Squall.so. */
static bool find_module(char *path, size_t size) {
  static const char *const places[] = {".", "../lib", "../.."};
  char own[PATH_MAX];
  if (!sq_own_path(own))
    return false;
  *strrchr(own, '/') = 0;
  for (size_t i = 0; i < SQ_COUNT(places); i++)
    if (snprintf(path, size, "%s/%s/" MODULE, own, places[i]) < (int)size &&
        access(path, F_OK) == 0)
      return true;
  return false;
}

static void load(void) {
  char found[PATH_MAX];
  const char *path = sq_trusted_variable("SQUALL_CUDA_MODULE");
  if (!path || !*path)
    path = find_module(found, sizeof found) ? found : NULL;
  if (!path) {
    snprintf(cause, sizeof cause, "there is no " MODULE ", which takes the CUDA toolkit to build");
    return;
  }
  void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  const sq_runtime *runtime = module ? dlsym(module, "squall_cuda_runtime") : NULL;
  if (!runtime)
    snprintf(cause, sizeof cause, "%s", dlerror());
  else if (strcmp(runtime->version, squall_version()) != 0)
    snprintf(cause, sizeof cause, "%.200s is of another version of Squall", path);
  else
    loaded = runtime;
}

squall_status sq_open_device(const sq_runtime **runtime, sq_card *card, squall_job *job) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load);
  *runtime = loaded;
  return loaded ? loaded->open(card, job) : SQ_FAIL(job, SQUALL_NO_DEVICE, "%s", cause);
}

squall_status sq_check_backend(squall_backend backend, squall_job *job) {
  return (unsigned)backend <= SQUALL_BACKEND_CUDA
             ? SQUALL_OK
             : SQ_FAIL(job, SQUALL_BAD_ARGUMENT, "there is no such back end");
}

squall_status sq_refuse_cuda(const char *why, squall_job *job) {
  return SQ_FAIL(job, SQUALL_NO_DEVICE, "CUDA cannot be used: %s", why);
}

squall_status sq_mirror_reserve(const sq_runtime *runtime, sq_mirror *mirror, size_t size,
                                squall_job *job) {
  if (size <= mirror->size)
    return SQUALL_OK;
  sq_mirror_free(runtime, mirror);
  size += size / 4;
  SQ_TRY(runtime->allocate(SQ_IN_DEVICE, size, (void **)&mirror->device, job));
  SQ_TRY(runtime->allocate(SQ_PINNED, size, (void **)&mirror->host, job));
  mirror->size = size;
  return SQUALL_OK;
}

void sq_mirror_free(const sq_runtime *runtime, sq_mirror *mirror) {
  runtime->release(SQ_IN_DEVICE, mirror->device);
  runtime->release(SQ_PINNED, mirror->host);
  *mirror = (sq_mirror){0};
}
