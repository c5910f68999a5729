/**
 * @class vtkSMNEXRADReaderProxy
 * @brief The reader on the client. While it exists, new colour maps and scalar bars of the radar
 * fields start with their palettes and units.
 *
 * Defaults for the whole application would also catch other data's arrays named Velocity.
 */
#ifndef vtkSMNEXRADReaderProxy_h
#define vtkSMNEXRADReaderProxy_h

#include "SquallViewsModule.h"

#include <vtkSMSourceProxy.h>
#include <vtkWeakPointer.h>

class vtkSMSessionProxyManager;

class SQUALLVIEWS_EXPORT vtkSMNEXRADReaderProxy : public vtkSMSourceProxy
{
public:
  static vtkSMNEXRADReaderProxy* New();
  vtkTypeMacro(vtkSMNEXRADReaderProxy, vtkSMSourceProxy);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /**
   * ParaView asks only the first rank whether a live source has changed, so this tells the others.
   */
  void MarkModified(vtkSMProxy* modified) override;

protected:
  vtkSMNEXRADReaderProxy() = default;
  ~vtkSMNEXRADReaderProxy() override;

  void CreateVTKObjects() override;

private:
  vtkSMNEXRADReaderProxy(const vtkSMNEXRADReaderProxy&) = delete;
  void operator=(const vtkSMNEXRADReaderProxy&) = delete;

  void OnRegistered(vtkObject*, unsigned long, void* information);

  vtkWeakPointer<vtkSMSessionProxyManager> Observed;
  unsigned long Observer = 0;
};

#endif
