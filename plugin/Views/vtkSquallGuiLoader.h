/**
 * @class vtkSquallGuiLoader
 * @brief Starts the plugin's Qt part, if the process is ParaView's GUI.
 */
#ifndef vtkSquallGuiLoader_h
#define vtkSquallGuiLoader_h

#include "SquallViewsModule.h"

class SQUALLVIEWS_EXPORT vtkSquallGuiLoader
{
public:
  /**
   * Does nothing in pvpython and pvserver, or if the Qt part was not built.
   */
  static void Load();
};

#endif
