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

#include <cmath>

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
  if (this->filter())
  {
    return this->filter();
  }
  pqPipelineSource* cells = proxies::addFilter("SquallCells", this->Radar.Reader);
  if (pqPipelineSource* product = this->Radar.filter("SquallProduct"))
  {
    proxies::set(cells->getProxy(),
      { { "Isotherms", vtkSMPropertyHelper(product->getProxy(), "Isotherms").GetDoubleArray() } });
  }
  return cells;
}

double pqSquallCells::viewTime() const
{
  return vtkSMPropertyHelper(this->Radar.View->getProxy(), "ViewTime").GetAsDouble();
}

template <typename Argument>
const vtkClientServerStream& pqSquallCells::ask(const char* method, Argument argument) const
{
  vtkSMSourceProxy* cells = this->filter()->getSourceProxy();
  cells->UpdatePipeline(this->viewTime());
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(cells) << method << argument
         << vtkClientServerStream::End;
  cells->GetSession()->ExecuteStream(vtkPVSession::DATA_SERVER_ROOT, stream);
  return cells->GetSession()->GetLastResult(vtkPVSession::DATA_SERVER_ROOT);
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
  vtkRenderer* renderer = this->Radar.View->getRenderViewProxy()->GetRenderer();
  const QSize size = this->Radar.View->widget()->size();
  double ray[6];
  for (std::ptrdiff_t end = 0; end < 2; end++)
  {
    double* point = ray + 3 * end;
    point[0] = 2 * position.x() / size.width() - 1;
    point[1] = 1 - 2 * position.y() / size.height();
    point[2] = static_cast<double>(end);
    renderer->ViewToWorld(point[0], point[1], point[2]);
  }
  vtkMath::Subtract(ray + 3, ray, ray + 3);
  vtkMath::Normalize(ray + 3);
  return this->followOnRay(ray);
}

bool pqSquallCells::followOnRay(const double ray[6]) const
{
  int track = 0;
  this->ask("GetTrackOnRay", vtkClientServerStream::InsertArray(ray, 6)).GetArgument(0, 0, &track);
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
    // ParaView sorts the columns by name, so without these the rest fit in the view.
    pqView* view = this->viewOf(TablePort);
    setTexts(view->getProxy(), "HiddenColumnLabels",
      { "Row ID", "Latitude", "Longitude", "MergedInto", "Minutes", "SplitFrom", "Time",
        "TopUnseen" });
    view->render();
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
  // The tracks of other steps have other numbers, so the cell is picked again, down its pin.
  double pin[10] = { NAN };
  if (this->track() != 0)
  {
    this->ask("GetPlace", this->viewTime()).GetArgument(0, 0, pin, 10);
    this->follow(0);
  }
  proxies::set(this->Radar.Reader->getProxy(), { { "Interval", { smooth ? SmoothMinutes : 0 } } });
  this->Radar.Reader->getSourceProxy()->UpdatePipelineInformation();
  if (!std::isnan(pin[0]))
  {
    double ray[6] = { pin[3], pin[4], pin[5] };
    vtkMath::Subtract(pin, pin + 3, ray + 3);
    vtkMath::Normalize(ray + 3);
    this->followOnRay(ray);
  }
  this->Radar.Reader->renderAllViews();
}
