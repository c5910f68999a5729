// When a radar that was opened in the GUI is first shown, this adds a Squall Scene to it. The
// scene's own proxy does the rest, so a Python trace replays the same picture.
#include <pqApplicationCore.h>
#include <pqDataRepresentation.h>
#include <pqObjectBuilder.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqUndoStack.h>

#include <vtkNew.h>
#include <vtkPVDataInformation.h>
#include <vtkSMParaViewPipelineControllerWithRendering.h>
#include <vtkSMProxySelectionModel.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMViewProxy.h>

#include <QTimer>

#include <cstring>
#include <memory>

namespace
{
void addScene(pqPipelineSource* reader, pqView* view)
{
  if (!view || reader->getSourceProxy()->GetDataInformation(0)->GetNumberOfPoints() == 0)
  {
    return;
  }
  BEGIN_UNDO_SET("Add Squall Scene");
  pqPipelineSource* scene = pqApplicationCore::instance()->getObjectBuilder()->createFilter(
    "filters", "SquallScene", reader);
  if (scene)
  {
    scene->setModifiedState(pqProxy::UNMODIFIED);
    vtkNew<vtkSMParaViewPipelineControllerWithRendering> controller;
    controller->Show(scene->getSourceProxy(), 0, view->getViewProxy());
  }
  END_UNDO_SET();
  reader->proxyManager()
    ->GetSelectionModel("ActiveSources")
    ->SetCurrentProxy(reader->getProxy(), vtkSMProxySelectionModel::CLEAR_AND_SELECT);
  view->render();
}

// Only File > Open and its kin come here. A script or a state file makes its readers in another
// way.
void watchReader(pqPipelineSource* reader)
{
  if (strcmp(reader->getProxy()->GetXMLName(), "NEXRADReader") != 0)
  {
    return;
  }
  auto connection = std::make_shared<QMetaObject::Connection>();
  *connection = QObject::connect(reader, &pqPipelineSource::representationAdded, reader,
    [reader, connection](pqPipelineSource*, pqDataRepresentation* display, int port)
    {
      if (port != 0)
      {
        return;
      }
      QObject::disconnect(*connection);
      // Apply has yet to put the display in its view and to reset the camera.
      QTimer::singleShot(0, display,
        [reader, display]() { addScene(reader, qobject_cast<pqRenderView*>(display->getView())); });
    });
}
}

// The plugin can be loaded while the application is still being put together.
extern "C" Q_DECL_EXPORT void squall_start_gui()
{
  QTimer::singleShot(0,
    []()
    {
      if (pqApplicationCore* core = pqApplicationCore::instance())
      {
        QObject::connect(core->getObjectBuilder(),
          QOverload<pqPipelineSource*, const QStringList&>::of(&pqObjectBuilder::readerCreated),
          core, watchReader);
      }
    });
}
