/**
 * @class vtkSquallGeoJSONReader
 * @brief Reads the points, lines and outlines of a GeoJSON file, in longitude and latitude.
 */
#ifndef vtkSquallGeoJSONReader_h
#define vtkSquallGeoJSONReader_h

#include "SquallIOModule.h"

#include <vtkPolyDataAlgorithm.h>

#include <string>

class SQUALLIO_EXPORT vtkSquallGeoJSONReader : public vtkPolyDataAlgorithm
{
public:
  static vtkSquallGeoJSONReader* New();
  vtkTypeMacro(vtkSquallGeoJSONReader, vtkPolyDataAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  vtkSetStdStringFromCharMacro(FileName);
  vtkGetCharFromStdStringMacro(FileName);

protected:
  vtkSquallGeoJSONReader() { this->SetNumberOfInputPorts(0); }
  ~vtkSquallGeoJSONReader() override = default;

  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallGeoJSONReader(const vtkSquallGeoJSONReader&) = delete;
  void operator=(const vtkSquallGeoJSONReader&) = delete;

  std::string FileName;
};

#endif
