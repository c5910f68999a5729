/**
 * @class vtkSquallHybridRepresentation
 * @brief The "Squall Hybrid" representation, which drives a
 * vtkSquallHybridMapper.
 */
#ifndef vtkSquallHybridRepresentation_h
#define vtkSquallHybridRepresentation_h

#include "SquallViewsModule.h"
#include "vtkSquallHybridMapper.h"
#include "vtkSquallVolumeRepresentation.h"

class SQUALLVIEWS_EXPORT vtkSquallHybridRepresentation : public vtkSquallVolumeRepresentation
{
public:
  static vtkSquallHybridRepresentation* New();
  vtkTypeMacro(vtkSquallHybridRepresentation, vtkSquallVolumeRepresentation);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * These are forwarded to the vtkSquallHybridMapper, which documents them.
   */
  vtkSquallForwardMacro(Goal, int);
  vtkSquallForwardMacro(Amount, double);
  vtkSquallForwardMacro(Filter, int);
  vtkSquallForwardMacro(Reduction, int);
  vtkSquallForwardMacro(Detail, double);
  vtkSquallForwardMacro(Parts, int);
  vtkSquallForwardMacro(Shape, int);
  const char* GetSummary() { return this->GetMapper()->GetSummary(); }
  ///@}

protected:
  vtkSquallHybridRepresentation();
  ~vtkSquallHybridRepresentation() override = default;

  vtkSquallHybridMapper* GetMapper()
  {
    return static_cast<vtkSquallHybridMapper*>(this->Superclass::GetMapper());
  }

private:
  vtkSquallHybridRepresentation(const vtkSquallHybridRepresentation&) = delete;
  void operator=(const vtkSquallHybridRepresentation&) = delete;
};

#endif
