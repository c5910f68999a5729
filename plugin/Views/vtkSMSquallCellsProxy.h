/**
 * @class vtkSMSquallCellsProxy
 * @brief The display of Squall Cells on the client, which makes its view follow the picked track.
 *
 * A pick closes the camera in on the cell. After that the camera, the clipping and the
 * cross-sections only shift as the time changes, so the user can still turn, zoom and drag them.
 */
#ifndef vtkSMSquallCellsProxy_h
#define vtkSMSquallCellsProxy_h

#include "SquallViewsModule.h"

#include <vtkSMRepresentationProxy.h>
#include <vtkWeakPointer.h>

class vtkSMRenderViewProxy;

class SQUALLVIEWS_EXPORT vtkSMSquallCellsProxy : public vtkSMRepresentationProxy
{
public:
  static vtkSMSquallCellsProxy* New();
  vtkTypeMacro(vtkSMSquallCellsProxy, vtkSMRepresentationProxy);
  void PrintSelf(ostream& os, vtkIndent indent) override;

protected:
  vtkSMSquallCellsProxy();
  ~vtkSMSquallCellsProxy() override;

  void AddConsumer(vtkSMProperty* property, vtkSMProxy* proxy) override;

private:
  vtkSMSquallCellsProxy(const vtkSMSquallCellsProxy&) = delete;
  void operator=(const vtkSMSquallCellsProxy&) = delete;

  struct Place;
  Place PlaceAt(double seconds);
  vtkSMSourceProxy* GetCells();
  bool IsLeader();

  void OnRender();
  void OnChange();
  void Begin(const Place& place);
  void Move(const Place& from, const Place& to);

  vtkWeakPointer<vtkSMRenderViewProxy> View;
  // The view is where it belongs for this track, which may be 0, at this time.
  int Track = 0;
  double Seconds = 0;
  bool Changing = false;
};

#endif
