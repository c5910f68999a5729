/* A module is looked for once, and is never unloaded. */
#include "device/module.h"

#include "base/folders.h"
#include "base/system.h"

#include <dlfcn.h>
#include <stdio.h>

typedef struct {
  const char *file, *variable, *symbol, *needs;
  bool tried;
  const sq_runtime *runtime;
  char cause[300];
} module;

static module *module_of(squall_backend backend) {
  static module cuda = {"libsquall_cuda.so", "SQUALL_CUDA_MODULE", "squall_cuda_runtime",
                        .needs = "the CUDA toolkit"};
  static module opencl = {"libsquall_opencl.so", "SQUALL_OPENCL_MODULE", "squall_opencl_runtime",
                          .needs = "OpenCL's headers"};
  return backend == SQUALL_BACKEND_CUDA ? &cuda : &opencl;
}

static const char *named_path(const module *m) {
  const char *path = sq_trusted_variable(m->variable);
  return path && *path ? path : NULL;
}

bool sq_module_is_named(squall_backend backend) {
  return named_path(module_of(backend)) != NULL;
}

static void load(module *m) {
  char found[PATH_MAX];
  const char *path = named_path(m);
  if (!path)
    path = sq_find_in_lib(m->file, found) ? found : NULL;
  if (!path) {
    snprintf(m->cause, sizeof m->cause, "there is no %s, which takes %s to build", m->file,
             m->needs);
    return;
  }
  void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
  const sq_runtime *runtime = library ? dlsym(library, m->symbol) : NULL;
  if (!runtime)
    snprintf(m->cause, sizeof m->cause, "%s", dlerror());
  else if (strcmp(runtime->version, squall_version()) != 0)
    snprintf(m->cause, sizeof m->cause, "%.200s is of another version of Squall", path);
  else
    m->runtime = runtime;
}

squall_status sq_load_runtime(squall_backend backend, const sq_runtime **runtime, squall_job *job) {
  static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
  module *m = module_of(backend);
  pthread_mutex_lock(&lock);
  if (!m->tried)
    load(m);
  m->tried = true;
  pthread_mutex_unlock(&lock);
  *runtime = m->runtime;
  return m->runtime ? SQUALL_OK : SQ_FAIL(job, SQUALL_NO_DEVICE, "%s", m->cause);
}
