/**
 * @class vtkSquallChartRepresentation
 * @brief The "Squall Chart" representation, which drives a vtkSquallChartMapper.
 */
#ifndef vtkSquallChartRepresentation_h
#define vtkSquallChartRepresentation_h

#include "SquallViewsModule.h"
#include "vtkSquallChartMapper.h"
#include "vtkSquallRepresentation.h"

class SQUALLVIEWS_EXPORT vtkSquallChartRepresentation : public vtkSquallRepresentation
{
public:
  static vtkSquallChartRepresentation* New();
  vtkTypeMacro(vtkSquallChartRepresentation, vtkSquallRepresentation);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * These are forwarded to the vtkSquallChartMapper, which documents them.
   */
  vtkSquallForwardMacro(Beams, bool);
  vtkSquallForwardMacro(Knots, bool);
  vtkSquallForwardMacro(Light, bool);
  ///@}

protected:
  vtkSquallChartRepresentation();
  ~vtkSquallChartRepresentation() override = default;

  vtkSquallChartMapper* GetMapper()
  {
    return static_cast<vtkSquallChartMapper*>(this->Superclass::GetMapper());
  }

private:
  vtkSquallChartRepresentation(const vtkSquallChartRepresentation&) = delete;
  void operator=(const vtkSquallChartRepresentation&) = delete;
};

#endif
