/**
 * @class vtkSquallViewReadout
 * @brief A vtkSquallReadout that is given a ParaView view.
 */
#ifndef vtkSquallViewReadout_h
#define vtkSquallViewReadout_h

#include "SquallViewsModule.h"
#include "vtkSquallReadout.h"

class vtkView;

class SQUALLVIEWS_EXPORT vtkSquallViewReadout : public vtkSquallReadout
{
public:
  static vtkSquallViewReadout* New();
  vtkTypeMacro(vtkSquallViewReadout, vtkSquallReadout);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /**
   * Sets the renderer to that of a render view.
   */
  void SetView(vtkView* view);

protected:
  vtkSquallViewReadout() = default;
  ~vtkSquallViewReadout() override = default;

private:
  vtkSquallViewReadout(const vtkSquallViewReadout&) = delete;
  void operator=(const vtkSquallViewReadout&) = delete;
};

#endif
