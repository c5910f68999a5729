/**
 * @class vtkSMNEXRADReaderProxy
 * @brief The reader on the client. While one exists, a vtkSquallColorKeeper looks after the colours
 * of the radar fields.
 */
#ifndef vtkSMNEXRADReaderProxy_h
#define vtkSMNEXRADReaderProxy_h

#include "SquallViewsModule.h"

#include <vtkSMSourceProxy.h>
#include <vtkSmartPointer.h>

class vtkSquallColorKeeper;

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

  /**
   * Returns the reader that a display or a filter takes its data from, or null if there is none.
   */
  static vtkSMNEXRADReaderProxy* FindUpstream(vtkSMProxy* proxy);

#ifndef __VTK_WRAP__
  /**
   * Fetches vtkNEXRADReader::GetSummary from the server. The exaggeration is 0 if there is no data.
   */
  struct Summary
  {
    double Peak, StormBox[6], Latitude, Longitude, Exaggeration;
    bool Globe;
  };
  Summary Summarize();
#endif

protected:
  vtkSMNEXRADReaderProxy();
  ~vtkSMNEXRADReaderProxy() override;

  void CreateVTKObjects() override;

private:
  vtkSMNEXRADReaderProxy(const vtkSMNEXRADReaderProxy&) = delete;
  void operator=(const vtkSMNEXRADReaderProxy&) = delete;

  vtkSmartPointer<vtkSquallColorKeeper> Colors;
};

#endif
