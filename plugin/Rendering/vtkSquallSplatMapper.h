/**
 * @class vtkSquallSplatMapper
 * @brief Draws the points or the cell centres of any data as Gaussian
 * splats.
 *
 * An array straight from vtkNEXRADReader is drawn from the radar's gates, with no grid in between.
 */
#ifndef vtkSquallSplatMapper_h
#define vtkSquallSplatMapper_h

#include "SquallRenderingModule.h"
#include "vtkSquallMapper.h"

#include <vtkSphere.h>

class SQUALLRENDERING_EXPORT vtkSquallSplatMapper : public vtkSquallMapper
{
public:
  static vtkSquallSplatMapper* New();
  vtkTypeMacro(vtkSquallSplatMapper, vtkSquallMapper);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * The squall_metric, which says whether a splat that stands for many points must meet Pixels,
   * Error or both. The default is Pixels.
   */
  vtkSetMacro(Metric, int);
  vtkGetMacro(Metric, int);
  ///@}

  ///@{
  /**
   * The largest size, in pixels, of the cell that one splat stands for. 0 draws every point. The
   * default is 2.
   */
  vtkSetMacro(Pixels, double);
  vtkGetMacro(Pixels, double);
  ///@}

  ///@{
  /**
   * The largest RMS error of a splat's value, in the array's unit. The default is 3.
   */
  vtkSetMacro(Error, double);
  vtkGetMacro(Error, double);
  ///@}

  ///@{
  /**
   * The largest RMS error of a splat whose values reach into FocusRange, or that reaches into Lens.
   */
  vtkSetMacro(FocusError, double);
  vtkGetMacro(FocusError, double);
  ///@}

  ///@{
  /**
   * The values that must meet FocusError. A range that does not ascend is ignored.
   */
  vtkSetVector2Macro(FocusRange, double);
  vtkGetVector2Macro(FocusRange, double);
  ///@}

  ///@{
  /**
   * A sphere in the data's coordinates, inside which splats must meet FocusError.
   */
  vtkSetSmartPointerMacro(Lens, vtkSphere);
  vtkGetSmartPointerMacro(Lens, vtkSphere);
  ///@}

  ///@{
  /**
   * The most splats to draw while the camera moves. The default is 100,000.
   */
  vtkSetMacro(Budget, int);
  vtkGetMacro(Budget, int);
  ///@}

  ///@{
  /**
   * The length of path that has the opacity function's opacity. It replaces the property's. The
   * default of 0 means 5 km for gates, and the median spacing for other points.
   */
  vtkSetMacro(UnitDistance, double);
  vtkGetMacro(UnitDistance, double);
  ///@}

  /**
   * Returns the number of splats in the last frame.
   */
  int GetSplatCount();

protected:
  vtkSquallSplatMapper();
  ~vtkSquallSplatMapper() override;

  bool Prepare(vtkSquallDrawing& drawing) override;
  bool Draw(vtkSquallDrawing& drawing) override;

private:
  vtkSquallSplatMapper(const vtkSquallSplatMapper&) = delete;
  void operator=(const vtkSquallSplatMapper&) = delete;

  void BuildCloud(vtkSquallDrawing& drawing);

  int Metric = 0;
  double Pixels = 2;
  double Error = 3;
  double FocusError = 0;
  double FocusRange[2] = { 0, 0 };
  vtkSmartPointer<vtkSphere> Lens;
  int Budget = 100000;
  double UnitDistance = 0;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
