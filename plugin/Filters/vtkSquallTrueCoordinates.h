/**
 * @class vtkSquallTrueCoordinates
 * @brief Moves the points of anything in a radar's scene to their true coordinates, to be saved.
 *
 * Each point becomes its longitude, latitude and height in metres above sea level, and gets these
 * as arrays too. It is the inverse of vtkSquallGeoreference.
 */
#ifndef vtkSquallTrueCoordinates_h
#define vtkSquallTrueCoordinates_h

#include "SquallFiltersModule.h"

#include <vtkPassInputTypeAlgorithm.h>

class SQUALLFILTERS_EXPORT vtkSquallTrueCoordinates : public vtkPassInputTypeAlgorithm
{
public:
  static vtkSquallTrueCoordinates* New();
  vtkTypeMacro(vtkSquallTrueCoordinates, vtkPassInputTypeAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

protected:
  vtkSquallTrueCoordinates() = default;
  ~vtkSquallTrueCoordinates() override = default;

  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallTrueCoordinates(const vtkSquallTrueCoordinates&) = delete;
  void operator=(const vtkSquallTrueCoordinates&) = delete;
};

#endif
