/**
 * @class vtkSquallColorKeeper
 * @brief Keeps the meaning of the radar fields' colours, in one session.
 *
 * It watches the session's proxies, and does three things.
 * - A new colour map or legend of a radar field starts with its palette and its unit.
 * - ParaView shares a colour map among all arrays of one name. Where radar and other data would
 * share one, the later display gets a separate map.
 * - ColorBy stretches a map to the data even if it is locked. That one rescaling is undone.
 */
#ifndef vtkSquallColorKeeper_h
#define vtkSquallColorKeeper_h

#include <vtkObject.h>
#include <vtkSmartPointer.h>
#include <vtkWeakPointer.h>

#include <map>
#include <vector>

class vtkSMProxy;
class vtkSMSessionProxyManager;

class vtkSquallColorKeeper : public vtkObject
{
public:
  static vtkSquallColorKeeper* New();
  vtkTypeMacro(vtkSquallColorKeeper, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;
  vtkSquallColorKeeper(const vtkSquallColorKeeper&) = delete;
  void operator=(const vtkSquallColorKeeper&) = delete;

  /**
   * Returns the session's keeper, which works for as long as something holds it.
   */
  static vtkSmartPointer<vtkSquallColorKeeper> Of(vtkSMSessionProxyManager* manager);

protected:
  vtkSquallColorKeeper() = default;
  ~vtkSquallColorKeeper() override = default;

private:
  void OnRegistered(vtkObject*, unsigned long, void* information);
  void OnModified(vtkObject*, unsigned long, void* information);

  void TitleLegend(vtkSMProxy* legend);
  bool SettleOwner(vtkSMProxy* display);
  void KeepPoints(vtkSMProxy* function, const char* property);

  vtkWeakPointer<vtkSMSessionProxyManager> Manager;
  bool Busy = false;                                   // The keeper's own changes are being made.
  std::map<vtkTypeUInt32, std::vector<double>> Points; // These are by the functions' global ids.
};

#endif
