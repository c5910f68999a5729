/**
 * @class vtkSquallExportWriter
 * @brief Writes a radar as CF NetCDF, or a product as NetCDF or GeoTIFF, in true coordinates.
 *
 * The input is the image of vtkNEXRADReader or of vtkSquallProduct. It only says what to write: the
 * values come from the full resolution, piece by piece.
 */
#ifndef vtkSquallExportWriter_h
#define vtkSquallExportWriter_h

#include "SquallIOModule.h"

#include <vtkWriter.h>

#include <string>

class SQUALLIO_EXPORT vtkSquallExportWriter : public vtkWriter
{
public:
  static vtkSquallExportWriter* New();
  vtkTypeMacro(vtkSquallExportWriter, vtkWriter);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * The file to write. Its ending, .nc or .tif, chooses the format.
   */
  vtkSetStdStringFromCharMacro(FileName);
  vtkGetCharFromStdStringMacro(FileName);
  ///@}

  ///@{
  /**
   * The distance between points, in km. The default of 0 is 1 km, or 0.25 km for a product.
   */
  vtkSetMacro(Spacing, double);
  vtkGetMacro(Spacing, double);
  ///@}

  ///@{
  /**
   * West, east, south and north, in degrees. All zeros mean all that the radars cover.
   */
  vtkSetVector4Macro(Region, double);
  vtkGetVector4Macro(Region, double);
  ///@}

  ///@{
  /**
   * Whether a NetCDF file gets every time step, or only the present one.
   */
  vtkSetMacro(WriteTimeSteps, bool);
  vtkGetMacro(WriteTimeSteps, bool);
  ///@}

protected:
  vtkSquallExportWriter() = default;
  ~vtkSquallExportWriter() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  void WriteData() override;

private:
  vtkSquallExportWriter(const vtkSquallExportWriter&) = delete;
  void operator=(const vtkSquallExportWriter&) = delete;

  std::string FileName;
  double Spacing = 0;
  double Region[4] = { 0, 0, 0, 0 };
  bool WriteTimeSteps = false;
};

#endif
