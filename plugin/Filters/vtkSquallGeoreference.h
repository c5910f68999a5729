/**
 * @class vtkSquallGeoreference
 * @brief Moves data from longitude, latitude and height into the frame of a radar.
 */
#ifndef vtkSquallGeoreference_h
#define vtkSquallGeoreference_h

#include "SquallFiltersModule.h"

#include <vtkDataObjectAlgorithm.h>

#include <string>

class vtkDataSet;
class vtkPointSet;
class vtkSquallScene;

class SQUALLFILTERS_EXPORT vtkSquallGeoreference : public vtkDataObjectAlgorithm
{
public:
  static vtkSquallGeoreference* New();
  vtkTypeMacro(vtkSquallGeoreference, vtkDataObjectAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /**
   * Sets the second input, an output of vtkNEXRADReader, whose frame the data is moved into.
   */
  void SetRadarConnection(vtkAlgorithmOutput* radar) { this->SetInputConnection(1, radar); }

  ///@{
  /**
   * The array that holds the heights. If it is empty or "None", z is the height.
   */
  vtkSetStdStringFromCharMacro(HeightArray);
  vtkGetCharFromStdStringMacro(HeightArray);
  ///@}

  ///@{
  /**
   * An array of winds towards the east, the north and up, from which SceneWind is made.
   */
  vtkSetStdStringFromCharMacro(WindArray);
  vtkGetCharFromStdStringMacro(WindArray);
  ///@}

  ///@{
  /**
   * The metres in one unit of the heights. The default is 1.
   */
  vtkSetMacro(MetresPerUnit, double);
  vtkGetMacro(MetresPerUnit, double);
  ///@}

  ///@{
  /**
   * The metres that are added to every height.
   */
  vtkSetMacro(Lift, double);
  vtkGetMacro(Lift, double);
  ///@}

  ///@{
  /**
   * Whether heights under sea level count as 0. The default is on.
   */
  vtkSetMacro(FlatSea, bool);
  vtkGetMacro(FlatSea, bool);
  vtkBooleanMacro(FlatSea, bool);
  ///@}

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
