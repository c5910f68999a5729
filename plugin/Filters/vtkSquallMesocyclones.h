/**
 * @class vtkSquallMesocyclones
 * @brief The mesocyclones that a radar input sees: as stacks of rings, and as a table.
 */
#ifndef vtkSquallMesocyclones_h
#define vtkSquallMesocyclones_h

#include "SquallFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

class SQUALLFILTERS_EXPORT vtkSquallMesocyclones : public vtkPolyDataAlgorithm
{
public:
  static vtkSquallMesocyclones* New();
  vtkTypeMacro(vtkSquallMesocyclones, vtkPolyDataAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * Mesocyclones whose rotational velocity is lower, in m/s, are left out.
   */
  vtkSetMacro(LeastRotation, double);
  vtkGetMacro(LeastRotation, double);
  ///@}

  ///@{
  /**
   * The diameter of the tubes that show the rings, in km. The default is 0.5.
   */
  vtkSetMacro(Thickness, double);
  vtkGetMacro(Thickness, double);
  ///@}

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
