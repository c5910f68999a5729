/**
 * @class vtkSquallPlanRepresentation
 * @brief The "Squall Plan" representation, which drives a vtkSquallPlanMapper.
 */
#ifndef vtkSquallPlanRepresentation_h
#define vtkSquallPlanRepresentation_h

#include "SquallViewsModule.h"
#include "vtkSquallPlanMapper.h"
#include "vtkSquallRepresentation.h"

class SQUALLVIEWS_EXPORT vtkSquallPlanRepresentation : public vtkSquallRepresentation
{
public:
  static vtkSquallPlanRepresentation* New();
  vtkTypeMacro(vtkSquallPlanRepresentation, vtkSquallRepresentation);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * These are forwarded to the vtkSquallPlanMapper, which documents them.
   */
  vtkSquallForwardMacro(AtHeight, bool);
  vtkSquallForwardMacro(Elevation, double);
  vtkSquallForwardMacro(Repeat, int);
  vtkSquallForwardMacro(Height, double);
  ///@}

protected:
  vtkSquallPlanRepresentation();
  ~vtkSquallPlanRepresentation() override = default;

  vtkSquallPlanMapper* GetMapper()
  {
    return static_cast<vtkSquallPlanMapper*>(this->Superclass::GetMapper());
  }

  bool AddToView(vtkView* view) override;

private:
  vtkSquallPlanRepresentation(const vtkSquallPlanRepresentation&) = delete;
  void operator=(const vtkSquallPlanRepresentation&) = delete;
};

#endif
