#include "pqSquallCells.h"

#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>

#include <vtkClientServerStream.h>
#include <vtkMath.h>
#include <vtkNew.h>
#include <vtkPVSession.h>
#include <vtkRenderer.h>
#include <vtkSMParaViewPipelineControllerWithRendering.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSession.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMTrace.h>

#include <QWidget>

namespace
{
namespace proxies = pqSquallProxies;

enum Ports
{
  TablePort = 1,
  LifePort
};

constexpr double SmoothMinutes = 20.0 / 60;

struct Series
{
  const char *Name, *Label, *Color[3];
};
constexpr Series LifeSeries[] = { { "Reflectivity", "dBZ", { "0.8", "0.15", "0.15" } },
  { "VIL", "VIL, kg/m²", { "0", "0.45", "0.7" } }, { "MESH", "MESH, mm", { "0.9", "0.6", "0" } },
  { "Rotation", "rotation, m/s", { "0.55", "0.3", "0.7" } },
  { "Top", "top, km", { "0.3", "0.3", "0.3" } } };

void setTexts(vtkSMProxy* proxy, const char* property, const std::vector<const char*>& texts)
{
  SM_SCOPED_TRACE(PropertiesModified).arg("proxy", proxy);
  vtkSMPropertyHelper helper(proxy, property);
  helper.SetNumberOfElements(static_cast<unsigned>(texts.size()));
  for (unsigned i = 0; i < texts.size(); i++)
  {
    helper.Set(i, texts[i]);
  }
  proxy->UpdateVTKObjects();
}
}

pqPipelineSource* pqSquallCells::filter() const
{
  return this->Radar.filter("SquallCells");
}

pqPipelineSource* pqSquallCells::needFilter() const
{
  return this->filter() ? this->filter() : proxies::addFilter("SquallCells", this->Radar.Reader);
}

pqView* pqSquallCells::viewOf(int port) const
{
  return this->filter() ? this->filter()->getOutputPort(port)->getViews().value(0) : nullptr;
}

bool pqSquallCells::isShown() const
{
  return proxies::isVisible(proxies::displayOf(this->filter(), this->Radar.View));
}

int pqSquallCells::track() const
{
  return this->filter() ? vtkSMPropertyHelper(this->filter()->getProxy(), "Track").GetAsInt() : 0;
}

bool pqSquallCells::hasTable() const
{
  return this->viewOf(TablePort);
}

bool pqSquallCells::hasChart() const
{
  return this->viewOf(LifePort);
}

bool pqSquallCells::isSmooth() const
{
  const double minutes =
    vtkSMPropertyHelper(this->Radar.Reader->getProxy(), "Interval").GetAsDouble();
  return minutes > 0 && minutes <= 1;
}

void pqSquallCells::setShown(bool shown) const
{
  if (shown)
  {
    proxies::show(this->needFilter(), this->Radar.View);
  }
  else
  {
    proxies::hide(this->filter(), this->Radar.View);
  }
  this->Radar.View->render();
}

bool pqSquallCells::followAt(QPointF position) const
{
  this->setShown(true);
  this->filter()->getSourceProxy()->UpdatePipeline(
    vtkSMPropertyHelper(this->Radar.View->getProxy(), "ViewTime").GetAsDouble());
  vtkRenderer* renderer = this->Radar.View->getRenderViewProxy()->GetRenderer();
  const QSize size = this->Radar.View->widget()->size();
  double ends[2][3], way[3];
  for (int end = 0; end < 2; end++)
  {
    double* point = ends[end];
    point[0] = 2 * position.x() / size.width() - 1;
    point[1] = 1 - 2 * position.y() / size.height();
    point[2] = end;
    renderer->ViewToWorld(point[0], point[1], point[2]);
  }
  vtkMath::Subtract(ends[1], ends[0], way);
  vtkMath::Normalize(way);
  vtkSMProxy* cells = this->filter()->getProxy();
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(cells) << "GetTrackOnRay"
         << vtkClientServerStream::InsertArray(ends[0], 3)
         << vtkClientServerStream::InsertArray(way, 3) << vtkClientServerStream::End;
  cells->GetSession()->ExecuteStream(vtkPVSession::DATA_SERVER_ROOT, stream);
  int track = 0;
  cells->GetSession()->GetLastResult(vtkPVSession::DATA_SERVER_ROOT).GetArgument(0, 0, &track);
  if (track != 0)
  {
    this->follow(track);
  }
  return track != 0;
}

void pqSquallCells::follow(int track) const
{
  proxies::set(this->needFilter()->getProxy(), { { "Track", { 1.0 * track } } });
  this->Radar.Reader->renderAllViews();
  this->filter()->renderAllViews();
}

// Returns the display in the new view, if one is made.
vtkSMProxy* pqSquallCells::setView(int port, const char* type, bool shown) const
{
  if (pqView* old = this->viewOf(port))
  {
    proxies::removeView(old);
  }
  if (!shown)
  {
    return nullptr;
  }
  // The table and the chart share a strip under the radar.
  pqView* other = this->viewOf(port == TablePort ? LifePort : TablePort);
  pqView* view = other ? proxies::addView(type, other, false, 0.5)
                       : proxies::addView(type, this->Radar.View, true, 0.68);
  return vtkNew<vtkSMParaViewPipelineControllerWithRendering>()->Show(
    this->needFilter()->getSourceProxy(), port, view->getViewProxy());
}

void pqSquallCells::setTable(bool shown) const
{
  if (this->setView(TablePort, "SpreadSheetView", shown))
  {
    this->viewOf(TablePort)->render();
  }
}

void pqSquallCells::setChart(bool shown) const
{
  vtkSMProxy* chart = this->setView(LifePort, "XYChartView", shown);
  if (!chart)
  {
    return;
  }
  std::vector<const char*> visible, labels, colors;
  for (const Series& series : LifeSeries)
  {
    visible.insert(visible.end(), { series.Name, "1" });
    labels.insert(labels.end(), { series.Name, series.Label });
    colors.insert(colors.end(), { series.Name, series.Color[0], series.Color[1], series.Color[2] });
  }
  proxies::set(chart, { { "UseIndexForXAxis", { 0 } } });
  setTexts(chart, "XArrayName", { "Minutes" });
  setTexts(chart, "SeriesVisibility", visible);
  setTexts(chart, "SeriesLabel", labels);
  setTexts(chart, "SeriesColor", colors);
  pqView* view = this->viewOf(LifePort);
  setTexts(view->getProxy(), "BottomAxisTitle", { "Minutes since the track began" });
  proxies::set(view->getProxy(), { { "BottomAxisTitleFontSize", { 12 } } });
  view->render();
}

void pqSquallCells::setSmooth(bool smooth) const
{
  // The tracks of other steps have other numbers.
  if (this->track() != 0)
  {
    this->follow(0);
  }
  proxies::set(this->Radar.Reader->getProxy(), { { "Interval", { smooth ? SmoothMinutes : 0 } } });
  this->Radar.Reader->getSourceProxy()->UpdatePipelineInformation();
  this->Radar.Reader->renderAllViews();
}
