/**
 * @class vtkSMSquallSceneProxy
 * @brief The display of a Squall Scene on the client.
 *
 * When it is first put in a view, it turns its radar to the Lit look, shows the legend, and aims
 * the camera at the storms. A state file does none of that. While the mouse turns the view, it
 * keeps the camera above the ground.
 */
#ifndef vtkSMSquallSceneProxy_h
#define vtkSMSquallSceneProxy_h

#include "SquallViewsModule.h"

#include <vtkSMRepresentationProxy.h>

class vtkSMRenderViewProxy;

class SQUALLVIEWS_EXPORT vtkSMSquallSceneProxy : public vtkSMRepresentationProxy
{
public:
  static vtkSMSquallSceneProxy* New();
  vtkTypeMacro(vtkSMSquallSceneProxy, vtkSMRepresentationProxy);
  void PrintSelf(ostream& os, vtkIndent indent) override;

protected:
  vtkSMSquallSceneProxy() = default;
  ~vtkSMSquallSceneProxy() override = default;

  void AddConsumer(vtkSMProperty* property, vtkSMProxy* proxy) override;

private:
  vtkSMSquallSceneProxy(const vtkSMSquallSceneProxy&) = delete;
  void operator=(const vtkSMSquallSceneProxy&) = delete;

  void Compose(vtkSMRenderViewProxy* view);
  void FollowSection(vtkSMProxy* view);
  void BackLegends(vtkSMProxy* view);
  void OnRender(vtkObject* view, unsigned long, void* interactive);

  bool InView = false, Rendered = false;
};

#endif
