/**
 * @class vtkSquallSplatsRepresentation
 * @brief The "Squall Splats" representation, for the points or cell centres of any data.
 *
 * An array straight from vtkNEXRADReader is drawn from the gates behind it. xml/SquallSplats.xml
 * documents the properties.
 */
#ifndef vtkSquallSplatsRepresentation_h
#define vtkSquallSplatsRepresentation_h

#include "vtkSquallRepresentation.h"

#include <memory>

class vtkImplicitFunction;

class SQUALLVIEWS_EXPORT vtkSquallSplatsRepresentation : public vtkSquallRepresentation
{
public:
  static vtkSquallSplatsRepresentation* New();
  vtkTypeMacro(vtkSquallSplatsRepresentation, vtkSquallRepresentation);

  vtkSetMacro(Metric, int);
  vtkSetMacro(Pixels, double);
  vtkSetMacro(Error, double);
  vtkSetMacro(FocusError, double);
  vtkSetVector2Macro(FocusRange, double);
  vtkSetMacro(Budget, int);
  vtkSetMacro(UnitDistance, double);
  void SetLens(vtkImplicitFunction* sphere);

  /**
   * Of the last frame.
   */
  int GetSplatCount();

protected:
  vtkSquallSplatsRepresentation();
  ~vtkSquallSplatsRepresentation() override;

  bool Prepare(vtkSquallFrame& frame) override;
  bool Paint(vtkSquallFrame& frame) override;

private:
  vtkSquallSplatsRepresentation(const vtkSquallSplatsRepresentation&) = delete;
  void operator=(const vtkSquallSplatsRepresentation&) = delete;

  void BuildCloud(vtkSquallFrame& frame);

  int Metric = 0;
  double Pixels = 2;
  double Error = 3;
  double FocusError = 0;
  double FocusRange[2] = { 0, 0 };
  int Budget = 100000;
  double UnitDistance = 0;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
