// Changes to proxies, made as ParaView's own panels make them, so that a trace records them.
#ifndef pqSquallProxies_h
#define pqSquallProxies_h

#include <QString>

#include <initializer_list>
#include <utility>
#include <vector>

class pqPipelineSource;
class pqProxy;
class pqRenderView;
class pqView;
class vtkSMProxy;

namespace pqSquallProxies
{
// These go to the selection models, since Debian lacks a header that pqActiveObjects.h includes.
pqPipelineSource* activeSource();
pqRenderView* activeView();
void activate(pqProxy* sourceOrView);

using Setting = std::pair<const char*, std::vector<double>>;
void set(vtkSMProxy* proxy, std::initializer_list<Setting> settings);

// A kind is the name of a proxy in the XML, such as NEXRADReader.
bool isKind(pqPipelineSource* source, const char* kind);

// Returns null if the source has never been shown in the view.
vtkSMProxy* displayOf(pqPipelineSource* source, pqRenderView* view);
bool isVisible(vtkSMProxy* display);
bool hasType(vtkSMProxy* display, const char* representation);
QString colorArrayOf(vtkSMProxy* display);

vtkSMProxy* show(pqPipelineSource* source, pqRenderView* view);
void hide(pqPipelineSource* source, pqRenderView* view);
void showLegend(vtkSMProxy* display, pqRenderView* view, bool shown);

// The legend of the old array goes, unless another display needs it.
void colorBy(
  vtkSMProxy* display, const QString& array, int association, pqRenderView* view, bool legend);

// The filter needs no Apply, and its input is left as the active source.
pqPipelineSource* addFilter(const char* kind, pqPipelineSource* input);

// Puts a new view of a type, such as XYChartView, to the right of a view or under it. The old one
// keeps a share of its frame.
pqView* addView(const char* type, pqView* beside, bool under, double share);
// Does that for a render view, with half of the frame.
pqRenderView* addViewBeside(pqRenderView* view, bool under);
void removeView(pqView* view);

// Looks north and down by an angle, at the same focal point. At 90 degrees the mouse pans.
void turnCamera(pqRenderView* view, vtkSMProxy* reader, double tilt);
}

#endif
