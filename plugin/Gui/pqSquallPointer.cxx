#include "pqSquallPointer.h"

#include "pqSquallCells.h"

#include <pqApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>

#include <vtkCamera.h>
#include <vtkMatrix4x4.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSmartPointer.h>

#include <QAction>
#include <QLabel>
#include <QMouseEvent>
#include <QWheelEvent>

#include <cmath>

namespace
{
// The mouse takes hold of an end within this many pixels, and a shorter drag is a click.
constexpr double Reach = 10;

// Returns the proxy of a readout, with one of its answers.
vtkSmartPointer<vtkSMProxy> ask(
  pqRenderView* view, QPointF position, bool knots, const char* answer)
{
  BEGIN_UNDO_EXCLUDE();
  auto readout = vtk::TakeSmartPointer(view->proxyManager()->NewProxy("misc", "SquallReadout"));
  const double fractions[2] = { (position.x() + 0.5) / view->widget()->width(),
    1 - (position.y() + 0.5) / view->widget()->height() };
  vtkSMPropertyHelper(readout, "View").Set(view->getProxy());
  vtkSMPropertyHelper(readout, "Position").Set(fractions, 2);
  vtkSMPropertyHelper(readout, "Knots").Set(knots);
  readout->UpdateVTKObjects();
  readout->UpdatePropertyInformation(readout->GetProperty(answer));
  END_UNDO_EXCLUDE();
  return readout;
}

bool showsRadar(pqRenderView* view)
{
  const pqSquallRadar radar = pqSquallRadar::active();
  return radar &&
    (radar.display(view) || pqSquallProxies::displayOf(radar.filter("SquallCrossSection"), view));
}
}

pqSquallPointer::pqSquallPointer(QAction* drawing, QAction* picking, QAction* knots,
  QLabel* readout, std::function<void()> afterDrag)
  : QObject(drawing)
  , Drawing(drawing)
  , Picking(picking)
  , Knots(knots)
  , Readout(readout)
  , AfterDrag(std::move(afterDrag))
{
  this->Pending.setSingleShot(true);
  connect(&this->Pending, &QTimer::timeout, this,
    [this]() { this->Dragged < 0 ? this->readOut() : this->drag(false); });
}

void pqSquallPointer::watch(pqRenderView* view)
{
  if (view)
  {
    // The view's widget only wraps the one that gets the events.
    for (QWidget* widget : view->widget()->findChildren<QWidget*>())
    {
      widget->setMouseTracking(true);
      widget->installEventFilter(this);
    }
    for (QAction* mode : { this->Drawing, this->Picking })
    {
      connect(mode, &QAction::toggled, view,
        [view](bool on) { view->setCursor(on ? Qt::CrossCursor : Qt::ArrowCursor); });
    }
  }
}

pqSquallPointer::Place pqSquallPointer::groundAt(QPointF position) const
{
  Place place;
  vtkSMPropertyHelper(ask(this->View, position, false, "Ground"), "Ground").Get(place.data(), 2);
  return place;
}

void pqSquallPointer::readOut()
{
  this->Readout->setText(this->View && showsRadar(this->View)
      ? vtkSMPropertyHelper(
          ask(this->View, this->Position, this->Knots->isChecked(), "Text"), "Text")
          .GetAsString()
      : "");
}

void pqSquallPointer::pick()
{
  pqSquallProxies::activate(this->View);
  const pqSquallRadar radar = pqSquallRadar::active();
  BEGIN_UNDO_SET("Follow a Cell");
  const bool found =
    radar && radar.View == this->View && pqSquallCells{ radar }.followAt(this->Position);
  END_UNDO_SET();
  this->Picking->setChecked(false);
  this->Readout->setText(found ? "" : "There is no storm cell there.");
}

bool pqSquallPointer::beginDrag()
{
  const pqSquallRadar radar = pqSquallRadar::active();
  pqPipelineSource* section = radar ? radar.filter("SquallCrossSection") : nullptr;
  const bool drawing = this->Drawing->isChecked();
  if (!radar || !radar.display(this->View) ||
    !(drawing || pqSquallProxies::isVisible(pqSquallProxies::displayOf(section, this->View))))
  {
    return false;
  }
  const Place here = this->groundAt(this->Position);
  this->Pressed = this->Position;
  this->Moved = false;
  if (drawing)
  {
    std::copy(here.begin(), here.end(), this->Ends);
    this->Dragged = std::isnan(here[0]) ? -1 : 1;
    return true;
  }
  vtkSMPropertyHelper(section->getProxy(), "Start").Get(this->Ends, 2);
  vtkSMPropertyHelper(section->getProxy(), "End").Get(this->Ends + 2, 2);
  const auto degreesTo = [&here](const double* place)
  { return std::hypot(place[0] - here[0], place[1] - here[1]); };
  const double reach = degreesTo(this->groundAt(this->Position + QPointF(Reach, Reach)).data());
  const int nearer = degreesTo(this->Ends + 2) < degreesTo(this->Ends);
  this->Dragged = degreesTo(this->Ends + 2 * nearer) < reach ? nearer : -1;
  return this->Dragged >= 0;
}

void pqSquallPointer::drag(bool settled)
{
  const bool far = (this->Position - this->Pressed).manhattanLength() > Reach;
  const Place here =
    this->View && (far || this->Moved) ? this->groundAt(this->Position) : Place{ NAN, NAN };
  const double* other = this->Ends + 2 * (1 - this->Dragged);
  if (!std::isnan(here[0]) && (here[0] != other[0] || here[1] != other[1]))
  {
    if (!std::exchange(this->Moved, true))
    {
      BEGIN_UNDO_SET("Cross-Section");
    }
    std::copy(here.begin(), here.end(), this->Ends + 2 * this->Dragged);
  }
  if (this->Moved && this->View)
  {
    pqSquallProxies::activate(this->View);
    pqSquallRadar::active().moveSection(this->Ends, settled);
  }
  if (this->Moved && settled)
  {
    this->Drawing->setChecked(false);
    this->AfterDrag();
    END_UNDO_SET();
  }
}

bool pqSquallPointer::zoom(const QWheelEvent& wheel)
{
  const pqSquallRadar radar = pqSquallRadar::active();
  vtkCamera* camera = this->View->getRenderViewProxy()->GetActiveCamera();
  if (!radar || !pqSquallProxies::hasType(radar.display(this->View), "Squall Plan") ||
    !camera->GetParallelProjection())
  {
    return false;
  }
  // A notch of the wheel is 120, and three of them double the scale.
  const double gain = std::exp2(wheel.angleDelta().y() / 360.0),
               height = this->View->widget()->height();
  const QPointF shift = (wheel.position() - QRectF(this->View->widget()->rect()).center()) *
    (2 * camera->GetParallelScale() / height * (1 - 1 / gain));
  vtkMatrix4x4* axes = camera->GetViewTransformMatrix();
  std::vector<double> eye(3), focus(3);
  for (int axis = 0; axis < 3; axis++)
  {
    const double move =
      shift.x() * axes->GetElement(0, axis) - shift.y() * axes->GetElement(1, axis);
    eye[axis] = camera->GetPosition()[axis] + move;
    focus[axis] = camera->GetFocalPoint()[axis] + move;
  }
  BEGIN_UNDO_EXCLUDE();
  pqSquallProxies::set(this->View->getProxy(),
    { { "CameraPosition", eye }, { "CameraFocalPoint", focus },
      { "CameraParallelScale", { camera->GetParallelScale() / gain } } });
  END_UNDO_EXCLUDE();
  this->View->render();
  return true;
}

bool pqSquallPointer::eventFilter(QObject* object, QEvent* event)
{
  const QEvent::Type type = event->type();
  if (type == QEvent::Leave && this->Dragged < 0)
  {
    this->Pending.stop();
    this->Readout->clear();
  }
  if (type != QEvent::MouseMove && type != QEvent::MouseButtonPress &&
    type != QEvent::MouseButtonRelease && type != QEvent::Wheel)
  {
    return false;
  }
  for (pqRenderView* view :
    pqApplicationCore::instance()->getServerManagerModel()->findItems<pqRenderView*>())
  {
    this->View =
      view->widget()->isAncestorOf(static_cast<QWidget*>(object)) ? view : this->View.data();
  }
  if (!this->View || type == QEvent::Wheel)
  {
    return this->View && this->zoom(*static_cast<QWheelEvent*>(event));
  }
  const auto* mouse = static_cast<QMouseEvent*>(event);
  this->Position = mouse->pos();
  if (this->Picking->isChecked() && mouse->button() == Qt::LeftButton)
  {
    if (type == QEvent::MouseButtonRelease)
    {
      this->pick();
    }
    return true;
  }
  const bool dragging = this->Dragged >= 0;
  if (type == QEvent::MouseMove && (dragging || mouse->buttons() == Qt::NoButton) &&
    !this->Pending.isActive())
  {
    this->Pending.start(15);
  }
  if (type == QEvent::MouseButtonRelease && dragging && mouse->button() == Qt::LeftButton)
  {
    this->Pending.stop();
    this->drag(true);
    this->Dragged = -1;
  }
  return dragging ||
    (type == QEvent::MouseButtonPress && mouse->button() == Qt::LeftButton && this->beginDrag());
}
