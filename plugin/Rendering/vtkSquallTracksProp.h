/**
 * @class vtkSquallTracksProp
 * @brief Draws the lines and labels of vtkSquallCells over a scene, as squall plot draws them.
 */
#ifndef vtkSquallTracksProp_h
#define vtkSquallTracksProp_h

#include "SquallRenderingModule.h"

#include <vtkProp.h>

#include <memory>

class vtkPolyData;

class SQUALLRENDERING_EXPORT vtkSquallTracksProp : public vtkProp
{
public:
  static vtkSquallTracksProp* New();
  vtkTypeMacro(vtkSquallTracksProp, vtkProp);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  int RenderOverlay(vtkViewport* viewport) override;
  void ReleaseGraphicsResources(vtkWindow* window) override;

  /**
   * Takes a copy of the first output of vtkSquallCells. Other data, or null, shows nothing.
   */
  void SetInputData(vtkPolyData* lines);

  ///@{
  /**
   * Whether the colours suit a light background. The default is a dark one.
   */
  vtkSetMacro(Light, bool);
  vtkGetMacro(Light, bool);
  ///@}

protected:
  vtkSquallTracksProp();
  ~vtkSquallTracksProp() override;

private:
  vtkSquallTracksProp(const vtkSquallTracksProp&) = delete;
  void operator=(const vtkSquallTracksProp&) = delete;

  bool Light = false;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
