#include "vtkSMSquallSceneProxy.h"

#include "figure/figure.h"
#include "vtkSMNEXRADReaderProxy.h"
#include "vtkSquallLookDefaults.h"

#include <vtkCamera.h>
#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMTrace.h>

#include <cstring>
#include <utility>
#include <vector>

vtkStandardNewMacro(vtkSMSquallSceneProxy);

void vtkSMSquallSceneProxy::AddConsumer(vtkSMProperty* property, vtkSMProxy* proxy)
{
  this->Superclass::AddConsumer(property, proxy);
  auto* view = vtkSMRenderViewProxy::SafeDownCast(proxy);
  if (!view || this->InView)
  {
    return;
  }
  this->InView = true;
  view->AddObserver(vtkCommand::StartEvent, this, &vtkSMSquallSceneProxy::OnRender);
  if (!this->GetSessionProxyManager()->GetInLoadXMLState())
  {
    this->Compose(view);
  }
}

void vtkSMSquallSceneProxy::Compose(vtkSMRenderViewProxy* view)
{
  vtkSMNEXRADReaderProxy* reader = vtkSMNEXRADReaderProxy::FindUpstream(this);
  if (!reader)
  {
    return;
  }
  // A trace shows the scene, and its replay comes here again.
  SM_SCOPED_TRACE(BlockTraceItems);
  auto* display = vtkSMPVRepresentationProxy::SafeDownCast(view->FindRepresentation(reader, 0));
  reader->UpdatePipeline(vtkSMPropertyHelper(view, "ViewTime").GetAsDouble());
  if (display && display->GetProperty("SquallLook"))
  {
    vtkSMPropertyHelper(display, "SquallLook").Set(SQUALL_LIT);
    display->UpdateVTKObjects();
    if (display->GetUsingScalarColoring())
    {
      display->SetScalarBarVisibility(view, true);
    }
  }
  const vtkSMNEXRADReaderProxy::Summary summary = reader->Summarize();
  if (summary.Exaggeration <= 0)
  {
    return;
  }
  const squall_frame frame = { { summary.Latitude, summary.Longitude }, summary.Exaggeration,
    summary.Globe };
  const vtkSMPropertyHelper size(view, "ViewSize");
  squall_camera camera = sq_figure_camera(&frame, summary.StormBox,
    sq_figure_tilt(summary.StormBox), (size.GetAsInt(0) + 1.0) / (size.GetAsInt(1) + 1.0));
  sq_keep_above_ground(&camera, frame.globe);
  vtkSMPropertyHelper(view, "CameraPosition").Set(camera.position, 3);
  vtkSMPropertyHelper(view, "CameraFocalPoint").Set(camera.focal_point, 3);
  vtkSMPropertyHelper(view, "CenterOfRotation").Set(camera.focal_point, 3);
  vtkSMPropertyHelper(view, "CameraViewUp").Set(camera.up, 3);
  vtkSMPropertyHelper(view, "CameraViewAngle").Set(camera.view_angle_deg);
  vtkSMPropertyHelper(view, "OrientationAxesVisibility").Set(0);
  view->UpdateVTKObjects();
}

// From above, a cross-section is seen edge on. So its line is also marked on the ground.
void vtkSMSquallSceneProxy::FollowSection(vtkSMProxy* view)
{
  double ends[4] = {};
  const vtkSMPropertyHelper displays(view, "Representations");
  for (unsigned i = 0; i < displays.GetNumberOfElements(); i++)
  {
    vtkSMProxy* display = displays.GetAsProxy(i);
    vtkSMProxy* source =
      display ? vtkSMPropertyHelper(display, "Input", true).GetAsProxy() : nullptr;
    if (source && strcmp(source->GetXMLName(), "SquallCrossSection") == 0 &&
      vtkSMPropertyHelper(display, "Visibility").GetAsInt())
    {
      vtkSMPropertyHelper(source, "Start").Get(ends, 2);
      vtkSMPropertyHelper(source, "End").Get(ends + 2, 2);
    }
  }
  vtkSMPropertyHelper(this, "SectionEnds").Set(ends, 4);
  this->UpdateProperty("SectionEnds");
}

// A plan view fills the picture with bright colours, on which a legend's text is lost. So a legend
// gets a plate like the caption's, unless the user has chosen its background.
void vtkSMSquallSceneProxy::BackLegends(vtkSMProxy* view)
{
  static const std::vector<double> plates[2] = { { 0.1, 0.12, 0.15, 0.7 },
    { 0.98, 0.98, 0.97, 0.7 } };
  std::vector<vtkSMProxy*> legends;
  bool plan = false;
  const vtkSMPropertyHelper displays(view, "Representations");
  for (unsigned i = 0; i < displays.GetNumberOfElements(); i++)
  {
    vtkSMProxy* display = displays.GetAsProxy(i);
    if (display && display->GetProperty("SquallElevation"))
    {
      plan |= vtkSMPropertyHelper(display, "Visibility").GetAsInt() &&
        strcmp(vtkSMPropertyHelper(display, "Representation").GetAsString(), "Squall Plan") == 0;
    }
    if (display && display->GetProperty("ScalarBarLength") &&
      display->GetProperty("DrawBackground"))
    {
      legends.push_back(display);
    }
  }
  for (vtkSMProxy* legend : legends)
  {
    vtkSMPropertyHelper color(legend, "BackgroundColor"), drawn(legend, "DrawBackground");
    if (color.GetDoubleArray() == plates[0] || color.GetDoubleArray() == plates[1] ||
      (plan && !drawn.GetAsInt()))
    {
      color.Set(plates[vtkSMPropertyHelper(this, "Light").GetAsInt()].data(), 4);
      drawn.Set(plan);
      legend->UpdateVTKObjects();
    }
  }
}

void vtkSMSquallSceneProxy::OnRender(vtkObject* view, unsigned long, void* interactive)
{
  vtkSquallLookDefaults::FollowPalette(this);
  this->FollowSection(static_cast<vtkSMProxy*>(view));
  this->BackLegends(static_cast<vtkSMProxy*>(view));
  if (!std::exchange(this->Rendered, true))
  {
    // All that the scene draws is smooth already, and FXAA would only blur its text. A state file
    // does not keep this setting.
    vtkSMPropertyHelper(static_cast<vtkSMProxy*>(view), "UseFXAA").Set(0);
    static_cast<vtkSMProxy*>(view)->UpdateProperty("UseFXAA");
  }
  vtkSMNEXRADReaderProxy* reader = vtkSMNEXRADReaderProxy::FindUpstream(this);
  if (!interactive || !*static_cast<int*>(interactive) || !reader ||
    !vtkSMPropertyHelper(this, "Visibility").GetAsInt() ||
    !vtkSMPropertyHelper(this, "KeepCameraAboveGround").GetAsInt())
  {
    return;
  }
  vtkCamera* active = static_cast<vtkSMRenderViewProxy*>(view)->GetActiveCamera();
  squall_camera camera{};
  active->GetPosition(camera.position);
  active->GetFocalPoint(camera.focal_point);
  active->GetViewUp(camera.up);
  if (sq_keep_above_ground(&camera, vtkSMPropertyHelper(reader, "Frame").GetAsInt() != 0))
  {
    active->SetPosition(camera.position);
    active->SetViewUp(camera.up);
  }
}

void vtkSMSquallSceneProxy::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
