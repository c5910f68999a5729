/**
 * @class vtkSquallMesocyclones
 * @brief The mesocyclones that a radar input sees: as stacks of rings, and as a table.
 */
#ifndef vtkSquallMesocyclones_h
#define vtkSquallMesocyclones_h

#include "SquallViewsModule.h"

#include <vtkPolyDataAlgorithm.h>

class SQUALLVIEWS_EXPORT vtkSquallMesocyclones : public vtkPolyDataAlgorithm
{
public:
  static vtkSquallMesocyclones* New();
  vtkTypeMacro(vtkSquallMesocyclones, vtkPolyDataAlgorithm);

  vtkSetMacro(LeastRotation, double);
  vtkSetMacro(Thickness, double);

protected:
  vtkSquallMesocyclones();
  ~vtkSquallMesocyclones() override = default;

  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallMesocyclones(const vtkSquallMesocyclones&) = delete;
  void operator=(const vtkSquallMesocyclones&) = delete;

  double LeastRotation = 0;
  double Thickness = 0.5;
};

#endif
