#include "pqSquallRadar.h"

#include <pqApplicationCore.h>
#include <pqPipelineFilter.h>
#include <pqRenderView.h>
#include <pqServerManagerModel.h>

#include <vtkDataObject.h>
#include <vtkNew.h>
#include <vtkPVDataInformation.h>
#include <vtkSMCameraLink.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMRepresentationProxy.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMTrace.h>

namespace
{
namespace proxies = pqSquallProxies;

// Leaving a plan view, the camera looks down by this many degrees, as that of a first picture does.
constexpr double UsualTilt = 30;

template <typename Item>
QList<Item*> allOf()
{
  return pqApplicationCore::instance()->getServerManagerModel()->findItems<Item*>();
}

// The views of the four panels are known by the camera links that lead to them.
QByteArray linkName(int panel)
{
  return "SquallPanel" + QByteArray::number(panel);
}
}

pqSquallRadar pqSquallRadar::active()
{
  pqPipelineSource* source = proxies::activeSource();
  while (auto* filter = qobject_cast<pqPipelineFilter*>(source))
  {
    source = filter->getInputCount() > 0 ? filter->getInput(0) : nullptr;
  }
  QList<pqPipelineSource*> sources = allOf<pqPipelineSource>();
  sources.append(source);
  for (auto reader = sources.rbegin(); reader != sources.rend(); ++reader)
  {
    pqSquallRadar radar{ *reader, proxies::activeView() };
    const QList<pqRenderView*> views =
      proxies::isKind(*reader, "NEXRADReader") ? radar.views() : QList<pqRenderView*>();
    if (!views.isEmpty())
    {
      radar.View = views.contains(radar.View) ? radar.View : views.first();
      return radar;
    }
  }
  return {};
}

QList<pqSquallRadar::Tilt> pqSquallRadar::tilts() const
{
  vtkSMProxy* reader = this->Reader->getProxy();
  reader->UpdatePropertyInformation(reader->GetProperty("Tilts"));
  const std::vector<double> numbers = vtkSMPropertyHelper(reader, "Tilts").GetDoubleArray();
  QList<Tilt> tilts;
  for (size_t i = 0; i + 2 < numbers.size(); i += 3)
  {
    tilts.append({ numbers[i], static_cast<int>(numbers[i + 1]), numbers[i + 2] });
  }
  return tilts;
}

QStringList pqSquallRadar::offeredFields() const
{
  // The property has pairs of a name and a status.
  const vtkSMPropertyHelper pairs(this->Reader->getProxy(), "FieldInfo");
  QStringList fields;
  for (unsigned i = 0; i < pairs.GetNumberOfElements(); i += 2)
  {
    fields.append(pairs.GetAsString(i));
  }
  return fields;
}

vtkSMProxy* pqSquallRadar::display(pqRenderView* view) const
{
  return proxies::displayOf(this->Reader, view ? view : this->View);
}

QList<pqRenderView*> pqSquallRadar::views() const
{
  QList<pqRenderView*> views;
  for (pqRenderView* view : allOf<pqRenderView>())
  {
    if (proxies::displayOf(this->Reader, view))
    {
      views.append(view);
    }
  }
  return views;
}

pqPipelineSource* pqSquallRadar::filter(const char* kind) const
{
  pqPipelineSource* found = nullptr;
  for (pqPipelineSource* consumer : this->Reader->getAllConsumers())
  {
    found = proxies::isKind(consumer, kind) ? consumer : found;
  }
  return found;
}

QString pqSquallRadar::shown() const
{
  vtkSMProxy* product = proxies::displayOf(this->filter("SquallProduct"), this->View);
  return proxies::colorArrayOf(proxies::isVisible(product) && !proxies::isVisible(this->display())
      ? product
      : this->display());
}

bool pqSquallRadar::isPlan() const
{
  return proxies::hasType(this->display(), "Squall Plan");
}

bool pqSquallRadar::hasPanels() const
{
  return this->views().size() > 1 && this->Reader->proxyManager()->GetRegisteredLink(linkName(1));
}

double pqSquallRadar::time() const
{
  return this->Reader->getSourceProxy()->GetDataInformation(0)->GetTime();
}

void pqSquallRadar::load(const QStringList& fields) const
{
  vtkSMSourceProxy* reader = this->Reader->getSourceProxy();
  {
    SM_SCOPED_TRACE(PropertiesModified).arg("proxy", reader);
    for (const QString& field : fields)
    {
      if (!reader->GetDataInformation(0)->GetArrayInformation(field.toUtf8(), vtkDataObject::POINT))
      {
        vtkSMPropertyHelper(reader, "Fields").SetStatus(field.toUtf8().constData(), 1);
      }
    }
    reader->UpdateVTKObjects();
  }
  SM_SCOPED_TRACE(CallMethod).arg(this->View->getProxy()).arg("Update");
  reader->UpdatePipeline(vtkSMPropertyHelper(this->View->getProxy(), "ViewTime").GetAsDouble());
}

void pqSquallRadar::showField(const QString& field) const
{
  this->load({ field });
  if (this->isPlan())
  {
    proxies::hide(this->filter("SquallProduct"), this->View);
  }
  pqPipelineSource* section = this->filter("SquallCrossSection");
  for (pqRenderView* view : allOf<pqRenderView>())
  {
    vtkSMProxy* cut = proxies::displayOf(section, view);
    if (cut && (view == this->View || proxies::hasType(cut, "Squall Chart")))
    {
      section->getSourceProxy()->UpdatePipeline(
        vtkSMPropertyHelper(view->getProxy(), "ViewTime").GetAsDouble());
      proxies::colorBy(cut, field, vtkDataObject::CELL, view, false);
    }
  }
  proxies::colorBy(
    proxies::show(this->Reader, this->View), field, vtkDataObject::POINT, this->View, true);
}

void pqSquallRadar::showProduct(const QString& product, bool swath, const double isotherms[2]) const
{
  this->needPlan();
  pqPipelineSource* filter = this->filter("SquallProduct");
  filter = filter ? filter : proxies::addFilter("SquallProduct", this->Reader);
  {
    SM_SCOPED_TRACE(PropertiesModified).arg("proxy", filter->getProxy());
    vtkSMPropertyHelper(filter->getProxy(), "Product").Set(product.toUtf8().constData());
  }
  proxies::set(filter->getProxy(),
    { { "Swath", { 1.0 * swath } }, { "Isotherms", { isotherms, isotherms + 2 } } });
  proxies::hide(this->Reader, this->View);
  // A section would keep the field's legend, though from above its curtain shows nothing.
  proxies::showLegend(this->display(), this->View, false);
  proxies::colorBy(
    proxies::show(filter, this->View), product, vtkDataObject::POINT, this->View, true);
}

void pqSquallRadar::needPlan() const
{
  if (!this->isPlan())
  {
    this->setPlan(true);
  }
}

void pqSquallRadar::setPlan(bool plan) const
{
  for (pqRenderView* view : this->views())
  {
    vtkSMRepresentationProxy::SetRepresentationType(
      this->display(view), plan ? "Squall Plan" : "Squall Volume");
    this->display(view)->UpdateVTKObjects();
    if (!plan)
    {
      // A product stays, on the ground under the storms.
      proxies::showLegend(proxies::show(this->Reader, view), view, true);
    }
    else if (proxies::isVisible(this->display(view)))
    {
      proxies::hide(this->filter("SquallProduct"), view);
    }
    proxies::turnCamera(view, this->Reader->getProxy(), plan ? 90 : UsualTilt);
  }
}

void pqSquallRadar::showLevel(std::initializer_list<pqSquallProxies::Setting> settings) const
{
  this->needPlan();
  for (pqRenderView* view : this->views())
  {
    proxies::set(this->display(view), settings);
    view->render();
  }
  if (!proxies::isVisible(this->display()))
  {
    this->showField(proxies::colorArrayOf(this->display()));
  }
}

void pqSquallRadar::setPanels(bool four) const
{
  vtkSMSessionProxyManager* manager = this->Reader->proxyManager();
  constexpr int Panels = 4;
  for (int panel = Panels - 1; panel > 0; panel--)
  {
    vtkSMLink* link = manager->GetRegisteredLink(linkName(panel));
    vtkSMProxy* last =
      link && link->GetNumberOfLinkedObjects() == 4 ? link->GetLinkedProxy(1) : nullptr;
    auto* view =
      pqApplicationCore::instance()->getServerManagerModel()->findItem<pqRenderView*>(last);
    manager->UnRegisterLink(linkName(panel));
    if (view)
    {
      proxies::removeView(view);
    }
  }
  if (!four)
  {
    proxies::activate(this->views().value(0));
    return;
  }
  // A radar without dual polarisation gets the next fields of this list.
  QStringList fields;
  for (const char* field : { "Reflectivity", "Velocity", "DifferentialReflectivity",
         "CorrelationCoefficient", "SpectrumWidth", "DealiasedVelocity" })
  {
    if (fields.size() < Panels && this->offeredFields().contains(field))
    {
      fields.append(field);
    }
  }
  if (fields.isEmpty())
  {
    return;
  }
  this->load(fields);
  this->needPlan();
  this->showField(fields[0]);
  QList<pqRenderView*> views = { this->View };
  vtkSMProxy* first = this->display();
  for (int panel = 1; panel < fields.size(); panel++)
  {
    views.append(proxies::addViewBeside(views[panel < 2 ? 0 : panel - 2], panel > 1));
    pqRenderView* view = views.last();
    vtkSMProxy* display = proxies::show(this->Reader, view);
    vtkSMRepresentationProxy::SetRepresentationType(display, "Squall Plan");
    for (const char* name : { "SquallAtHeight", "SquallElevation", "SquallRepeat", "SquallHeight" })
    {
      proxies::set(display, { { name, { vtkSMPropertyHelper(first, name).GetAsDouble() } } });
    }
    if (pqPipelineSource* scene = this->filter("SquallScene"))
    {
      proxies::show(scene, view);
    }
    proxies::colorBy(display, fields[panel], vtkDataObject::POINT, view, true);
    this->View->getRenderViewProxy()->SynchronizeCameraProperties();
    for (const char* name : { "InteractionMode", "CameraPosition", "CameraFocalPoint",
           "CameraViewUp", "CameraParallelProjection", "CameraParallelScale" })
    {
      proxies::set(view->getProxy(),
        { { name, vtkSMPropertyHelper(this->View->getProxy(), name).GetDoubleArray() } });
    }
    vtkNew<vtkSMCameraLink> link;
    link->AddLinkedProxy(this->View->getProxy(), vtkSMLink::INPUT);
    link->AddLinkedProxy(view->getProxy(), vtkSMLink::OUTPUT);
    link->AddLinkedProxy(view->getProxy(), vtkSMLink::INPUT);
    link->AddLinkedProxy(this->View->getProxy(), vtkSMLink::OUTPUT);
    manager->RegisterLink(linkName(panel), link);
  }
}

void pqSquallRadar::showChart(pqPipelineSource* section) const
{
  for (pqRenderView* view : allOf<pqRenderView>())
  {
    if (proxies::hasType(proxies::displayOf(section, view), "Squall Chart"))
    {
      return;
    }
  }
  pqRenderView* view = proxies::addViewBeside(this->View, false);
  vtkSMProxy* chart = proxies::show(section, view);
  vtkSMRepresentationProxy::SetRepresentationType(chart, "Squall Chart");
  proxies::colorBy(chart, proxies::colorArrayOf(this->display()), vtkDataObject::CELL, view, false);
}

void pqSquallRadar::moveSection(const double ends[4], bool settled) const
{
  pqPipelineSource* section = this->filter("SquallCrossSection");
  section = section ? section : proxies::addFilter("SquallCrossSection", this->Reader);
  proxies::set(
    section->getProxy(), { { "Start", { ends, ends + 2 } }, { "End", { ends + 2, ends + 4 } } });
  if (!proxies::isVisible(proxies::displayOf(section, this->View)))
  {
    proxies::colorBy(proxies::show(section, this->View), proxies::colorArrayOf(this->display()),
      vtkDataObject::CELL, this->View, false);
  }
  if (settled)
  {
    this->showChart(section);
  }
  for (pqView* view : section->getViews())
  {
    if (settled)
    {
      view->render();
    }
    else
    {
      view->getViewProxy()->InteractiveRender();
    }
  }
}

void pqSquallRadar::setOnCharts(const char* property, bool on) const
{
  for (pqRenderView* view : allOf<pqRenderView>())
  {
    vtkSMProxy* chart = proxies::displayOf(this->filter("SquallCrossSection"), view);
    if (proxies::hasType(chart, "Squall Chart") &&
      vtkSMPropertyHelper(chart, property).GetAsInt() != on)
    {
      proxies::set(chart, { { property, { 1.0 * on } } });
      view->render();
    }
  }
}
