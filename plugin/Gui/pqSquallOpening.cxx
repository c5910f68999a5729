#include "pqSquallOpening.h"

#include "pqSquallLater.h"
#include "pqSquallProxies.h"

#include <pqApplicationCore.h>
#include <pqDataRepresentation.h>
#include <pqObjectBuilder.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqUndoStack.h>

#include <vtkDataObject.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMTrace.h>

#include <QPointer>

#include <memory>
#include <utility>

namespace
{
void addScene(pqPipelineSource* reader, pqRenderView* view)
{
  if (!view || reader->getSourceProxy()->GetDataInformation(0)->GetNumberOfPoints() == 0)
  {
    return;
  }
  BEGIN_UNDO_SET("Add Squall Scene");
  pqSquallProxies::show(pqSquallProxies::addFilter("SquallScene", reader), view);
  vtkSMProxy* display = pqSquallProxies::displayOf(reader, view);
  pqSquallProxies::colorBy(
    display, pqSquallProxies::colorArrayOf(display), vtkDataObject::POINT, view, true);
  END_UNDO_SET();
}

bool opensStore(pqPipelineSource* reader)
{
  return QString(vtkSMPropertyHelper(reader->getProxy(), "FileNames").GetAsString())
    .endsWith(".squall");
}

// ParaView makes a reader for each file whose name it does not see as part of a series. The first
// takes over the files of the others.
void joinReaders(QList<QPointer<pqPipelineSource>> readers)
{
  readers.removeAll(nullptr);
  if (readers.size() < 2)
  {
    return;
  }
  BEGIN_UNDO_SET("Join Radar Files");
  vtkSMProxy* first = readers.first()->getProxy();
  {
    SM_SCOPED_TRACE(PropertiesModified).arg("proxy", first);
    vtkSMPropertyHelper all(first, "FileNames");
    for (pqPipelineSource* other : readers.mid(1))
    {
      const vtkSMPropertyHelper files(other->getProxy(), "FileNames");
      for (unsigned i = 0; i < files.GetNumberOfElements(); i++)
      {
        all.Set(all.GetNumberOfElements(), files.GetAsString(i));
      }
    }
  }
  for (pqPipelineSource* other : readers.mid(1))
  {
    pqApplicationCore::instance()->getObjectBuilder()->destroy(other);
  }
  first->UpdateVTKObjects();
  readers.first()->getSourceProxy()->UpdatePipelineInformation();
  readers.first()->rename(readers.first()->getSMName() + " and others");
  END_UNDO_SET();
  pqSquallProxies::activate(readers.first());
}
}

void pqSquallOpening::watchReader(pqPipelineSource* reader)
{
  if (!pqSquallProxies::isKind(reader, "NEXRADReader"))
  {
    return;
  }
  // All the readers of one dialog are made before the event loop runs again.
  static QList<QPointer<pqPipelineSource>> together;
  if (!opensStore(reader))
  {
    together.append(reader);
    pqSquallLater(
      pqApplicationCore::instance(), []() { joinReaders(std::exchange(together, {})); });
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
      pqSquallLater(display,
        [reader, display]() { addScene(reader, qobject_cast<pqRenderView*>(display->getView())); });
    });
}
