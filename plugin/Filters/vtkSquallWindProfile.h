/**
 * @class vtkSquallWindProfile
 * @brief The wind over one radar of the input: as a picture of its hodograph, and as a table.
 *
 * The picture is RGBA, to be laid over a view.
 */
#ifndef vtkSquallWindProfile_h
#define vtkSquallWindProfile_h

#include "SquallFiltersModule.h"

#include <vtkDataObjectAlgorithm.h>

#include <string>

class SQUALLFILTERS_EXPORT vtkSquallWindProfile : public vtkDataObjectAlgorithm
{
public:
  static vtkSquallWindProfile* New();
  vtkTypeMacro(vtkSquallWindProfile, vtkDataObjectAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * The id of the radar. The default is the first.
   */
  vtkSetStdStringFromCharMacro(Site);
  vtkGetCharFromStdStringMacro(Site);
  ///@}

  ///@{
  /**
   * Whether the hodograph is in knots. The default is m/s.
   */
  vtkSetMacro(Knots, bool);
  vtkGetMacro(Knots, bool);
  ///@}

protected:
  vtkSquallWindProfile();
  ~vtkSquallWindProfile() override = default;

  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestUpdateExtent(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallWindProfile(const vtkSquallWindProfile&) = delete;
  void operator=(const vtkSquallWindProfile&) = delete;

  std::string Site;
  bool Knots = false;
};

#endif
