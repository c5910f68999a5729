/* Squall.so, which is what ParaView loads.
 *
 * ParaView checks no version, and a plugin that brings the libraries of another ParaView with it
 * crashes the process. So this links to none. It loads the plugin, which lies beside it, only if
 * the ParaView that the plugin was built against is in the process already. */
#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void* refuse(const char* path, const char* cause)
{
  fprintf(stderr, "%s: Squall cannot be loaded: %s\n", path, cause);
  return NULL;
}

__attribute__((visibility("default"))) void* pv_plugin_instance(void)
{
  static const char marker = 0;
  Dl_info own;
  char gate[PATH_MAX], path[PATH_MAX + 16];
  if (!dladdr(&marker, &own) || !realpath(own.dli_fname, gate))
    return refuse("Squall.so", "its own file cannot be found.");
  if (!dlopen(PARAVIEW_LIBRARY, RTLD_LAZY | RTLD_NOLOAD))
    return refuse(gate,
      "it was built for ParaView " PARAVIEW_VERSION
      ", and this is another. Build Squall against this one.");
  snprintf(path, sizeof path, "%.*s/Squall.plugin", (int)(strrchr(gate, '/') - gate), gate);
  void* plugin = dlopen(path, RTLD_LAZY);
  void* (*instance)(void) = plugin ? (void* (*)(void))dlsym(plugin, "pv_plugin_instance") : NULL;
  return instance ? instance() : refuse(gate, dlerror());
}
