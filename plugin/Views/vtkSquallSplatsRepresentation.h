/**
 * @class vtkSquallSplatsRepresentation
 * @brief The "Squall Splats" representation, which drives a
 * vtkSquallSplatMapper.
 */
#ifndef vtkSquallSplatsRepresentation_h
#define vtkSquallSplatsRepresentation_h

#include "SquallViewsModule.h"
#include "vtkSquallRepresentation.h"
#include "vtkSquallSplatMapper.h"

class SQUALLVIEWS_EXPORT vtkSquallSplatsRepresentation : public vtkSquallRepresentation
{
public:
  static vtkSquallSplatsRepresentation* New();
  vtkTypeMacro(vtkSquallSplatsRepresentation, vtkSquallRepresentation);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  int ProcessViewRequest(
    vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo) override;

  ///@{
  /**
   * These are forwarded to the vtkSquallSplatMapper, which documents them.
   */
  vtkSquallForwardMacro(Metric, int);
  vtkSquallForwardMacro(Pixels, double);
  vtkSquallForwardMacro(Error, double);
  vtkSquallForwardMacro(FocusError, double);
  vtkSquallForwardMacro(Budget, int);
  vtkSquallForwardMacro(UnitDistance, double);
  void SetFocusRange(double low, double high) { this->GetMapper()->SetFocusRange(low, high); }
  double* GetFocusRange() VTK_SIZEHINT(2) { return this->GetMapper()->GetFocusRange(); }
  void SetLens(vtkImplicitFunction* function)
  {
    this->GetMapper()->SetLens(vtkSphere::SafeDownCast(function));
  }
  vtkSphere* GetLens() { return this->GetMapper()->GetLens(); }
  int GetSplatCount() { return this->GetMapper()->GetSplatCount(); }
  ///@}

protected:
  vtkSquallSplatsRepresentation();
  ~vtkSquallSplatsRepresentation() override = default;

  vtkSquallSplatMapper* GetMapper()
  {
    return static_cast<vtkSquallSplatMapper*>(this->Superclass::GetMapper());
  }

private:
  vtkSquallSplatsRepresentation(const vtkSquallSplatsRepresentation&) = delete;
  void operator=(const vtkSquallSplatsRepresentation&) = delete;
};

#endif
