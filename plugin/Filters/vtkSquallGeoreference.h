/**
 * @class vtkSquallGeoreference
 * @brief Moves data from longitude, latitude and height into the frame of a radar.
 *
 * xml/SquallMap.xml documents the properties.
 */
#ifndef vtkSquallGeoreference_h
#define vtkSquallGeoreference_h

#include "SquallViewsModule.h"

#include <vtkDataObjectAlgorithm.h>

#include <string>

class vtkDataSet;
class vtkPointSet;
class vtkSquallScene;

class SQUALLVIEWS_EXPORT vtkSquallGeoreference : public vtkDataObjectAlgorithm
{
public:
  static vtkSquallGeoreference* New();
  vtkTypeMacro(vtkSquallGeoreference, vtkDataObjectAlgorithm);

  void SetRadarConnection(vtkAlgorithmOutput* radar) { this->SetInputConnection(1, radar); }
  vtkSetStdStringFromCharMacro(HeightArray);
  vtkSetStdStringFromCharMacro(WindArray);
  vtkSetMacro(MetresPerUnit, double);
  vtkSetMacro(Lift, double);
  vtkSetMacro(FlatSea, bool);

protected:
  vtkSquallGeoreference();
  ~vtkSquallGeoreference() override = default;

  int RequestDataObject(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallGeoreference(const vtkSquallGeoreference&) = delete;
  void operator=(const vtkSquallGeoreference&) = delete;

  bool Place(vtkDataSet* input, const vtkSquallScene* scene, vtkPointSet* output);

  std::string HeightArray, WindArray;
  double MetresPerUnit = 1;
  double Lift = 0;
  bool FlatSea = true;
};

#endif
