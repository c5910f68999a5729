/**
 * @class vtkSquallTerrainReader
 * @brief Reads a GeoTIFF in longitude and latitude, as an image with the point array Height.
 */
#ifndef vtkSquallTerrainReader_h
#define vtkSquallTerrainReader_h

#include "SquallIOModule.h"

#include <vtkImageAlgorithm.h>

#include <string>

class SQUALLIO_EXPORT vtkSquallTerrainReader : public vtkImageAlgorithm
{
public:
  static vtkSquallTerrainReader* New();
  vtkTypeMacro(vtkSquallTerrainReader, vtkImageAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkSetStdStringFromCharMacro(FileName);
  vtkGetCharFromStdStringMacro(FileName);

  static int CanReadFile(const char* path);

protected:
  vtkSquallTerrainReader() { this->SetNumberOfInputPorts(0); }
  ~vtkSquallTerrainReader() override = default;

  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallTerrainReader(const vtkSquallTerrainReader&) = delete;
  void operator=(const vtkSquallTerrainReader&) = delete;

  std::string FileName;
};

#endif
