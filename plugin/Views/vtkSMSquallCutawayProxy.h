/**
 * @class vtkSMSquallCutawayProxy
 * @brief Owns the clipping and the opacity array of a display.
 *
 * It has no VTK object. Every Squall representation of the display shares its properties, so a
 * cutaway stays when the user changes the representation.
 */
#ifndef vtkSMSquallCutawayProxy_h
#define vtkSMSquallCutawayProxy_h

#include "SquallViewsModule.h"

#include <vtkSMProxy.h>

class SQUALLVIEWS_EXPORT vtkSMSquallCutawayProxy : public vtkSMProxy
{
public:
  static vtkSMSquallCutawayProxy* New();
  vtkTypeMacro(vtkSMSquallCutawayProxy, vtkSMProxy);
  void PrintSelf(ostream& os, vtkIndent indent) override;

protected:
  vtkSMSquallCutawayProxy() = default;
  ~vtkSMSquallCutawayProxy() override = default;

  int ReadXMLAttributes(vtkSMSessionProxyManager* manager, vtkPVXMLElement* element) override;

private:
  vtkSMSquallCutawayProxy(const vtkSMSquallCutawayProxy&) = delete;
  void operator=(const vtkSMSquallCutawayProxy&) = delete;

  void OnOpacityArrayChanged();
};

#endif
