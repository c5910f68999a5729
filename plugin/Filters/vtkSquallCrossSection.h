/**
 * @class vtkSquallCrossSection
 * @brief The upright cut through a radar between two places, at the full resolution.
 *
 * The output is a curtain with a cell array for each field of the input, and a frame. Where the air
 * is clear it has no cells, and where it is unknown the cells are NaN. It also leads to what
 * vtkSquallChartMapper draws.
 */
#ifndef vtkSquallCrossSection_h
#define vtkSquallCrossSection_h

#include "SquallFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

class SQUALLFILTERS_EXPORT vtkSquallCrossSection : public vtkPolyDataAlgorithm
{
public:
  static vtkSquallCrossSection* New();
  vtkTypeMacro(vtkSquallCrossSection, vtkPolyDataAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * The latitude and the longitude of each end. While all four are 0, the section runs from
   * a degree west of the centre of the map to a degree east of it.
   */
  vtkSetVector2Macro(Start, double);
  vtkGetVector2Macro(Start, double);
  vtkSetVector2Macro(End, double);
  vtkGetVector2Macro(End, double);
  ///@}

protected:
  vtkSquallCrossSection() = default;
  ~vtkSquallCrossSection() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallCrossSection(const vtkSquallCrossSection&) = delete;
  void operator=(const vtkSquallCrossSection&) = delete;

  double Start[2] = { 0, 0 }, End[2] = { 0, 0 };
};

#endif
