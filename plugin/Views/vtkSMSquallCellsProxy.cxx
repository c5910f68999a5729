#include "vtkSMSquallCellsProxy.h"

#include "figure/figure.h"
#include "vtkSMNEXRADReaderProxy.h"
#include "vtkSquallLookDefaults.h"

#include <vtkClientServerStream.h>
#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkPVSession.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMTrace.h>

#include <cmath>
#include <cstring>
#include <set>
#include <utility>

namespace
{
// Shifts each of the points that a proxy has.
void Shift(vtkSMProxy* proxy, std::initializer_list<const char*> points, const double way[3])
{
  for (const char* name : points)
  {
    for (unsigned axis = 0; proxy && proxy->GetProperty(name) && axis < 3; axis++)
    {
      vtkSMPropertyHelper point(proxy, name);
      point.Set(axis, point.GetAsDouble(axis) + way[axis]);
    }
  }
  if (proxy)
  {
    proxy->UpdateVTKObjects();
  }
}

std::set<vtkSMProxy*> ConsumersOf(vtkSMProxy* proxy, const char* kind)
{
  std::set<vtkSMProxy*> consumers;
  for (unsigned i = 0; proxy && i < proxy->GetNumberOfConsumers(); i++)
  {
    vtkSMProxy* consumer = proxy->GetConsumerProxy(i);
    if (consumer && consumer->GetXMLName() && strcmp(consumer->GetXMLName(), kind) == 0)
    {
      consumers.insert(consumer);
    }
  }
  return consumers;
}
}

struct vtkSMSquallCellsProxy::Place
{
  sq_pin Pin;
  sq_track_point Point;
};

vtkStandardNewMacro(vtkSMSquallCellsProxy);

vtkSMSquallCellsProxy::vtkSMSquallCellsProxy() = default;
vtkSMSquallCellsProxy::~vtkSMSquallCellsProxy() = default;

vtkSMSourceProxy* vtkSMSquallCellsProxy::GetCells()
{
  return vtkSMSourceProxy::SafeDownCast(vtkSMPropertyHelper(this, "Input").GetAsProxy());
}

void vtkSMSquallCellsProxy::AddConsumer(vtkSMProperty* property, vtkSMProxy* proxy)
{
  this->Superclass::AddConsumer(property, proxy);
  auto* view = vtkSMRenderViewProxy::SafeDownCast(proxy);
  if (!view || this->View || !this->GetCells())
  {
    return;
  }
  this->View = view;
  const auto change = &vtkSMSquallCellsProxy::OnChange;
  view->GetProperty("ViewTime")->AddObserver(vtkCommand::ModifiedEvent, this, change);
  this->GetCells()->AddObserver(vtkCommand::UpdateEvent, this, change);
  this->AddObserver(vtkCommand::UpdateEvent, this, change);
  view->AddObserver(vtkCommand::StartEvent, this, &vtkSMSquallCellsProxy::OnRender);
  this->OnChange();
}

void vtkSMSquallCellsProxy::OnRender()
{
  vtkSquallLookDefaults::FollowPalette(this);
}

vtkSMSquallCellsProxy::Place vtkSMSquallCellsProxy::PlaceAt(double seconds)
{
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(this->GetCells()) << "GetPlace" << seconds
         << vtkClientServerStream::End;
  this->ExecuteStream(stream, false, vtkPVSession::DATA_SERVER_ROOT);
  double n[10] = { NAN };
  this->GetLastResult(vtkPVSession::DATA_SERVER_ROOT).GetArgument(0, 0, n, 10);
  return { { { n[0], n[1], n[2] }, { n[3], n[4], n[5] } }, { n[6], n[7], { n[8], n[9] } } };
}

// Several views may follow one track, and only one of them must move the cross-sections.
bool vtkSMSquallCellsProxy::IsLeader()
{
  for (vtkSMProxy* display : ConsumersOf(this->GetCells(), this->GetXMLName()))
  {
    if (SafeDownCast(display)->Track != 0 && SafeDownCast(display)->View)
    {
      return display == this;
    }
  }
  return false;
}

void vtkSMSquallCellsProxy::OnChange()
{
  vtkSMSourceProxy* cells = this->GetCells();
  if (!this->View || !cells || std::exchange(this->Changing, true))
  {
    return;
  }
  const int track = vtkSMPropertyHelper(this, "Follow").GetAsInt()
    ? vtkSMPropertyHelper(cells, "Track").GetAsInt()
    : 0;
  const double seconds = vtkSMPropertyHelper(this->View, "ViewTime").GetAsDouble();
  const bool picked = std::exchange(this->Track, track) != track;
  const double before = std::exchange(this->Seconds, seconds);
  // A state file has the camera where it belongs.
  if (track != 0 && (picked || before != seconds) &&
    !this->GetSessionProxyManager()->GetInLoadXMLState())
  {
    // A trace picks the track, and its replay comes here again.
    SM_SCOPED_TRACE(BlockTraceItems);
    cells->UpdatePipeline(seconds);
    const Place place = this->PlaceAt(seconds);
    this->View->SynchronizeCameraProperties();
    if (!std::isnan(place.Pin.foot[0]))
    {
      picked ? this->Begin(place) : this->Move(this->PlaceAt(before), place);
    }
  }
  this->Changing = false;
}

void vtkSMSquallCellsProxy::Begin(const Place& place)
{
  vtkSMProxy* view = this->View;
  const bool parallel = vtkSMPropertyHelper(view, "CameraParallelProjection").GetAsInt();
  squall_camera camera{};
  vtkSMPropertyHelper(view, "CameraPosition").Get(camera.position, 3);
  vtkSMPropertyHelper(view, "CameraFocalPoint").Get(camera.focal_point, 3);
  camera.view_angle_deg = vtkSMPropertyHelper(view, "CameraViewAngle").GetAsDouble();
  camera.parallel_scale =
    parallel ? vtkSMPropertyHelper(view, "CameraParallelScale").GetAsDouble() : 0;
  sq_close_in(&camera, &place.Pin);
  vtkSMPropertyHelper(view, "CameraPosition").Set(camera.position, 3);
  vtkSMPropertyHelper(view, "CameraFocalPoint").Set(camera.focal_point, 3);
  vtkSMPropertyHelper(view, "CenterOfRotation").Set(camera.focal_point, 3);
  if (parallel)
  {
    vtkSMPropertyHelper(view, "CameraParallelScale").Set(camera.parallel_scale);
  }
  view->UpdateVTKObjects();
  vtkSMProxy* reader = vtkSMNEXRADReaderProxy::FindUpstream(this);
  if (reader && vtkSMPropertyHelper(this, "TakeStormMotion").GetAsInt() &&
    !std::isnan(place.Point.m_s[0]))
  {
    vtkSMPropertyHelper(reader, "StormMotion").Set(place.Point.m_s, 2);
    reader->UpdateVTKObjects();
  }
}

void vtkSMSquallCellsProxy::Move(const Place& from, const Place& to)
{
  double way[3];
  for (int axis = 0; axis < 3; axis++)
  {
    way[axis] = to.Pin.foot[axis] - from.Pin.foot[axis];
  }
  Shift(this->View, { "CameraPosition", "CameraFocalPoint", "CenterOfRotation" }, way);
  const vtkSMPropertyHelper displays(this->View, "Representations");
  for (unsigned i = 0; i < displays.GetNumberOfElements(); i++)
  {
    for (const char* clip : { "SquallClipBox", "SquallClipPlane" })
    {
      vtkSMProxy* display = displays.GetAsProxy(i);
      if (display && display->GetProperty(clip))
      {
        Shift(vtkSMPropertyHelper(display, clip).GetAsProxy(), { "Position", "Origin" }, way);
      }
    }
  }
  vtkSMProxy* reader = this->IsLeader() ? vtkSMNEXRADReaderProxy::FindUpstream(this) : nullptr;
  for (vtkSMProxy* section : ConsumersOf(reader, "SquallCrossSection"))
  {
    double ends[2][2];
    vtkSMPropertyHelper(section, "Start").Get(ends[0], 2);
    vtkSMPropertyHelper(section, "End").Get(ends[1], 2);
    // A section that was never placed has its ends at 0, and stays where it is.
    if (ends[0][0] != 0 || ends[0][1] != 0 || ends[1][0] != 0 || ends[1][1] != 0)
    {
      sq_move_with(&from.Point, &to.Point, ends[0]);
      sq_move_with(&from.Point, &to.Point, ends[1]);
      vtkSMPropertyHelper(section, "Start").Set(ends[0], 2);
      vtkSMPropertyHelper(section, "End").Set(ends[1], 2);
      section->UpdateVTKObjects();
    }
  }
}

void vtkSMSquallCellsProxy::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
