/**
 * @class vtkSMSquallRepresentationProxy
 * @brief A Squall representation on the client. Choosing it picks an array to colour by, as
 * ParaView does for its own Volume alone. After each still frame it fetches what the server
 * reports.
 */
#ifndef vtkSMSquallRepresentationProxy_h
#define vtkSMSquallRepresentationProxy_h

#include "SquallViewsModule.h"

#include <vtkSMRepresentationProxy.h>
#include <vtkWeakPointer.h>

class SQUALLVIEWS_EXPORT vtkSMSquallRepresentationProxy : public vtkSMRepresentationProxy
{
public:
  static vtkSMSquallRepresentationProxy* New();
  vtkTypeMacro(vtkSMSquallRepresentationProxy, vtkSMRepresentationProxy);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  void ViewUpdated(vtkSMProxy* view) override;

protected:
  vtkSMSquallRepresentationProxy() = default;
  ~vtkSMSquallRepresentationProxy() override = default;

  void CreateVTKObjects() override;

private:
  vtkSMSquallRepresentationProxy(const vtkSMSquallRepresentationProxy&) = delete;
  void operator=(const vtkSMSquallRepresentationProxy&) = delete;

  void OnTypeChanged();
  void OnRender();
  void OnRendered(vtkObject*, unsigned long, void* interactive);

  bool Observing = false;
  vtkWeakPointer<vtkSMProxy> View;
};

#endif
