#include "pqSquallProxies.h"

#include "figure/figure.h"

#include <pqApplicationCore.h>
#include <pqObjectBuilder.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqServerManagerModel.h>

#include <vtkDataObject.h>
#include <vtkNew.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMOutputPort.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMParaViewPipelineControllerWithRendering.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyManager.h>
#include <vtkSMProxySelectionModel.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMTrace.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionProxy.h>
#include <vtkSMViewLayoutProxy.h>

#include <cstring>

namespace
{
using Controller = vtkNew<vtkSMParaViewPipelineControllerWithRendering>;

vtkSMProxy* currentOf(const char* model)
{
  vtkSMSessionProxyManager* manager =
    vtkSMProxyManager::GetProxyManager()->GetActiveSessionProxyManager();
  vtkSMProxySelectionModel* selection = manager ? manager->GetSelectionModel(model) : nullptr;
  vtkSMProxy* current = selection ? selection->GetCurrentProxy() : nullptr;
  auto* port = vtkSMOutputPort::SafeDownCast(current);
  return port ? port->GetSourceProxy() : current;
}

pqServerManagerModel* model()
{
  return pqApplicationCore::instance()->getServerManagerModel();
}
}

pqPipelineSource* pqSquallProxies::activeSource()
{
  return model()->findItem<pqPipelineSource*>(currentOf("ActiveSources"));
}

pqRenderView* pqSquallProxies::activeView()
{
  return model()->findItem<pqRenderView*>(currentOf("ActiveView"));
}

void pqSquallProxies::activate(pqProxy* sourceOrView)
{
  if (sourceOrView)
  {
    sourceOrView->proxyManager()
      ->GetSelectionModel(qobject_cast<pqView*>(sourceOrView) ? "ActiveView" : "ActiveSources")
      ->SetCurrentProxy(sourceOrView->getProxy(), vtkSMProxySelectionModel::CLEAR_AND_SELECT);
  }
}

void pqSquallProxies::set(vtkSMProxy* proxy, std::initializer_list<Setting> settings)
{
  SM_SCOPED_TRACE(PropertiesModified).arg("proxy", proxy);
  for (const auto& [name, values] : settings)
  {
    for (unsigned i = 0; i < values.size(); i++)
    {
      vtkSMPropertyHelper(proxy, name).Set(i, values[i]);
    }
  }
  proxy->UpdateVTKObjects();
}

bool pqSquallProxies::isKind(pqPipelineSource* source, const char* kind)
{
  return source && strcmp(source->getProxy()->GetXMLName(), kind) == 0;
}

vtkSMProxy* pqSquallProxies::displayOf(pqPipelineSource* source, pqRenderView* view)
{
  return source && view ? view->getViewProxy()->FindRepresentation(source->getSourceProxy(), 0)
                        : nullptr;
}

bool pqSquallProxies::isVisible(vtkSMProxy* display)
{
  return display && vtkSMPropertyHelper(display, "Visibility").GetAsInt();
}

bool pqSquallProxies::hasType(vtkSMProxy* display, const char* representation)
{
  return display &&
    strcmp(vtkSMPropertyHelper(display, "Representation").GetAsString(), representation) == 0;
}

QString pqSquallProxies::colorArrayOf(vtkSMProxy* display)
{
  return vtkSMPropertyHelper(display, "ColorArrayName").GetInputArrayNameToProcess();
}

vtkSMProxy* pqSquallProxies::show(pqPipelineSource* source, pqRenderView* view)
{
  vtkSMProxy* display = displayOf(source, view);
  return isVisible(display) ? display
                            : Controller()->Show(source->getSourceProxy(), 0, view->getViewProxy());
}

void pqSquallProxies::hide(pqPipelineSource* source, pqRenderView* view)
{
  if (isVisible(displayOf(source, view)))
  {
    vtkSMProxy* display = Controller()->Hide(source->getSourceProxy(), 0, view->getViewProxy());
    if (auto* colored = vtkSMPVRepresentationProxy::SafeDownCast(display))
    {
      colored->HideScalarBarIfNotNeeded(view->getProxy());
    }
  }
}

void pqSquallProxies::showLegend(vtkSMProxy* display, pqRenderView* view, bool shown)
{
  if (auto* colored = vtkSMPVRepresentationProxy::SafeDownCast(display))
  {
    colored->SetScalarBarVisibility(view->getProxy(), shown);
  }
}

void pqSquallProxies::colorBy(
  vtkSMProxy* display, const QString& array, int association, pqRenderView* view, bool legend)
{
  auto* colored = vtkSMPVRepresentationProxy::SafeDownCast(display);
  if (!colored)
  {
    return;
  }
  vtkSMProxy* old = vtkSMPropertyHelper(display, "LookupTable").GetAsProxy();
  if (legend && old)
  {
    // ParaView puts a new legend in the first corner that is free.
    showLegend(display, view, false);
  }
  colored->SetScalarColoring(array.toUtf8().data(), association);
  vtkNew<vtkSMTransferFunctionManager>()->HideScalarBarIfNotNeeded(old, view->getProxy());
  if (legend)
  {
    showLegend(display, view, true);
    // ParaView's own size leaves room for only one number in a panel.
    vtkSMProxy* bar = vtkSMTransferFunctionProxy::FindScalarBarRepresentation(
      vtkSMPropertyHelper(display, "LookupTable").GetAsProxy(), view->getProxy());
    if (bar && bar->GetProperty("ScalarBarLength")->IsValueDefault())
    {
      set(bar,
        { { "ScalarBarLength", { 0.46 } }, { "TitleFontSize", { 12 } },
          { "LabelFontSize", { 12 } } });
    }
  }
  view->render();
}

pqPipelineSource* pqSquallProxies::addFilter(const char* kind, pqPipelineSource* input)
{
  pqPipelineSource* filter =
    pqApplicationCore::instance()->getObjectBuilder()->createFilter("filters", kind, input);
  filter->setModifiedState(pqProxy::UNMODIFIED);
  activate(input);
  return filter;
}

pqView* pqSquallProxies::addView(const char* type, pqView* beside, bool under, double share)
{
  pqRenderView* active = activeView();
  vtkSMViewLayoutProxy* layout = vtkSMViewLayoutProxy::FindLayout(beside->getViewProxy());
  const int first = layout->Split(layout->GetViewLocation(beside->getViewProxy()),
    under ? vtkSMViewLayoutProxy::VERTICAL : vtkSMViewLayoutProxy::HORIZONTAL, share);
  pqView* added =
    pqApplicationCore::instance()->getObjectBuilder()->createView(type, beside->getServer());
  Controller()->AssignViewToLayout(added->getViewProxy(), layout, first + 1);
  activate(active);
  return added;
}

pqRenderView* pqSquallProxies::addViewBeside(pqRenderView* view, bool under)
{
  auto* added = qobject_cast<pqRenderView*>(addView("RenderView", view, under, 0.5));
  set(added->getProxy(), { { "OrientationAxesVisibility", { 0 } }, { "UseFXAA", { 0 } } });
  return added;
}

void pqSquallProxies::removeView(pqView* view)
{
  vtkSMViewLayoutProxy* layout = vtkSMViewLayoutProxy::FindLayout(view->getViewProxy());
  const int location = layout ? layout->RemoveView(view->getViewProxy()) : -1;
  pqApplicationCore::instance()->getObjectBuilder()->destroy(view);
  if (location > 0)
  {
    layout->Collapse(location);
  }
}

void pqSquallProxies::turnCamera(pqRenderView* view, vtkSMProxy* reader, double tilt)
{
  vtkSMRenderViewProxy* proxy = view->getRenderViewProxy();
  proxy->SynchronizeCameraProperties();
  squall_camera c{};
  vtkSMPropertyHelper(proxy, "CameraPosition").Get(c.position, 3);
  vtkSMPropertyHelper(proxy, "CameraFocalPoint").Get(c.focal_point, 3);
  c.view_angle_deg = vtkSMPropertyHelper(proxy, "CameraViewAngle").GetAsDouble();
  c.parallel_scale = vtkSMPropertyHelper(proxy, "CameraParallelProjection").GetAsInt() *
    vtkSMPropertyHelper(proxy, "CameraParallelScale").GetAsDouble();
  vtkPVArrayInformation* frame =
    vtkSMSourceProxy::SafeDownCast(reader)->GetDataInformation(0)->GetArrayInformation(
      "Frame", vtkDataObject::FIELD);
  if (!frame)
  {
    return;
  }
  const squall_map map = { frame->GetComponentRange(0)[0], frame->GetComponentRange(1)[0] };
  sq_turn_camera(&c, frame->GetComponentRange(3)[0] != 0, tilt, &map);
  const bool flat = c.parallel_scale > 0;
  // A change of mode moves the camera too, so it comes first.
  set(proxy, { { "InteractionMode", { flat ? 1.0 : 0.0 } } });
  set(proxy,
    { { "CameraPosition", { c.position, c.position + 3 } },
      { "CameraFocalPoint", { c.focal_point, c.focal_point + 3 } },
      { "CenterOfRotation", { c.focal_point, c.focal_point + 3 } },
      { "CameraViewUp", { c.up, c.up + 3 } }, { "CameraParallelProjection", { flat ? 1.0 : 0.0 } },
      { "CameraParallelScale", { flat ? c.parallel_scale : 1 } } });
  view->render();
}
