/**
 * @class vtkSquallProduct
 * @brief A column product of a radar, such as the echo top, as a layer on the map.
 *
 * The output is one layer of the input's image, for other filters. It also leads to the full
 * resolution, which vtkSquallPlanMapper draws. The field that the product needs is read whether or
 * not the reader has it selected.
 */
#ifndef vtkSquallProduct_h
#define vtkSquallProduct_h

#include "SquallFiltersModule.h"

#include <vtkImageAlgorithm.h>
#include <vtkSmartPointer.h>

#include <string>

class vtkSquallScene;

class SQUALLFILTERS_EXPORT vtkSquallProduct : public vtkImageAlgorithm
{
public:
  static vtkSquallProduct* New();
  vtkTypeMacro(vtkSquallProduct, vtkImageAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * CompositeReflectivity, which is the default, EchoTop, VIL, MESH or RotationTrack.
   */
  vtkSetStdStringFromCharMacro(Product);
  vtkGetCharFromStdStringMacro(Product);
  ///@}

  ///@{
  /**
   * Whether each column has its greatest value since the first time step.
   */
  vtkSetMacro(Swath, bool);
  vtkGetMacro(Swath, bool);
  ///@}

  ///@{
  /**
   * The reflectivity at which echo has its top, in dBZ. The default is 18.
   */
  vtkSetMacro(EchoTopThreshold, double);
  vtkGetMacro(EchoTopThreshold, double);
  ///@}

  ///@{
  /**
   * The heights of 0 and -20 degrees Celsius, in km above sea level. MESH needs them.
   */
  vtkSetVector2Macro(Isotherms, double);
  vtkGetVector2Macro(Isotherms, double);
  ///@}

protected:
  vtkSquallProduct();
  ~vtkSquallProduct() override;

  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallProduct(const vtkSquallProduct&) = delete;
  void operator=(const vtkSquallProduct&) = delete;

  std::string Product = "CompositeReflectivity";
  bool Swath = false;
  double EchoTopThreshold = 18;
  double Isotherms[2] = { 0, 0 };

  vtkSmartPointer<vtkSquallScene> Last; // A swath goes on from this scene's product.
};

#endif
