// The one entry point of the plugin's Qt part. See vtkSquallGuiLoader.
#include "pqSquallDownload.h"
#include "pqSquallLater.h"
#include "pqSquallOpening.h"
#include "pqSquallRefiner.h"
#include "pqSquallToolBar.h"

#include <pqApplicationCore.h>
#include <pqObjectBuilder.h>
#include <pqPipelineSource.h>

#include <QApplication>
#include <QMainWindow>

// The plugin can be loaded while the application is still being put together.
extern "C" Q_DECL_EXPORT void squall_start_gui()
{
  pqSquallLater(qApp,
    []()
    {
      pqApplicationCore* core = pqApplicationCore::instance();
      QMainWindow* window = nullptr;
      for (QWidget* widget : QApplication::topLevelWidgets())
      {
        window = widget->objectName() == "pqClientMainWindow" ? qobject_cast<QMainWindow*>(widget)
                                                              : window;
      }
      if (!core || !window)
      {
        return;
      }
      QObject::connect(core->getObjectBuilder(),
        QOverload<pqPipelineSource*, const QStringList&>::of(&pqObjectBuilder::readerCreated), core,
        pqSquallOpening::watchReader);
      new pqSquallToolBar(window);
      new pqSquallRefiner(window);
      pqSquallDownload::addToMenu(window);
    });
}
