#include "vtkSquallGuiLoader.h"

#include <vtkLogger.h>
#include <vtksys/SystemTools.hxx>

#include <dlfcn.h>

void vtkSquallGuiLoader::Load()
{
  // This is the symbol of pqApplicationCore::instance, which only the GUI has.
  Dl_info own;
  static bool loaded = false;
  if (loaded || !dlsym(RTLD_DEFAULT, "_ZN17pqApplicationCore8instanceEv") || !dladdr(&loaded, &own))
  {
    return;
  }
  loaded = true;
  using Tools = vtksys::SystemTools;
  const std::string path =
    Tools::GetFilenamePath(Tools::GetRealPath(own.dli_fname)) + "/../../libsquall_gui.so";
  void* module = dlopen(path.c_str(), RTLD_NOW);
  if (void* start = module ? dlsym(module, "squall_start_gui") : nullptr)
  {
    reinterpret_cast<void (*)()>(start)();
  }
  else
  {
    vtkLogF(INFO, "Squall has no toolbar, and will not add its scene by itself: %s", dlerror());
  }
}
