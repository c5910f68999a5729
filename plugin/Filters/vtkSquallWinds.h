/**
 * @class vtkSquallWinds
 * @brief The 3D wind that two or more radars of the input see.
 *
 * The output has cells only where the wind is known. `Wind` is the vector for Stream Tracer and
 * Glyph, which keeps to the air's paths under the exaggeration and on the globe. The other arrays
 * are true.
 */
#ifndef vtkSquallWinds_h
#define vtkSquallWinds_h

#include "SquallFiltersModule.h"

#include <vtkUnstructuredGridAlgorithm.h>

class SQUALLFILTERS_EXPORT vtkSquallWinds : public vtkUnstructuredGridAlgorithm
{
public:
  static vtkSquallWinds* New();
  vtkTypeMacro(vtkSquallWinds, vtkUnstructuredGridAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * The west, east, south and north of the wind, in km. All zeros mean all that two radars see.
   */
  vtkSetVector4Macro(Region, double);
  vtkGetVector4Macro(Region, double);
  ///@}

  ///@{
  /**
   * The spacing of the columns, in km. The default of 0 means 1 km, or more for a large region.
   */
  vtkSetMacro(Spacing, double);
  vtkGetMacro(Spacing, double);
  ///@}

  ///@{
  /**
   * The height of 0 C, in km above sea level, for the fall speed. The default is 4.5.
   */
  vtkSetMacro(FreezingLevel, double);
  vtkGetMacro(FreezingLevel, double);
  ///@}

  ///@{
  /**
   * Whether to give the wind also where it is only weakly constrained. It is off by default.
   */
  vtkSetMacro(KeepWeak, bool);
  vtkGetMacro(KeepWeak, bool);
  ///@}

protected:
  vtkSquallWinds();
  ~vtkSquallWinds() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallWinds(const vtkSquallWinds&) = delete;
  void operator=(const vtkSquallWinds&) = delete;

  double Region[4] = { 0, 0, 0, 0 };
  double Spacing = 0, FreezingLevel = 4.5;
  bool KeepWeak = false;
};

#endif
