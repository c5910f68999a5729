/**
 * @class vtkSquallMap
 * @brief Borders, cities, rings and scales in the frame of its input, which is a radar.
 *
 * xml/SquallMap.xml documents the properties.
 */
#ifndef vtkSquallMap_h
#define vtkSquallMap_h

#include "SquallViewsModule.h"

#include <vtkPolyDataAlgorithm.h>

#include <string>

class SQUALLVIEWS_EXPORT vtkSquallMap : public vtkPolyDataAlgorithm
{
public:
  static vtkSquallMap* New();
  vtkTypeMacro(vtkSquallMap, vtkPolyDataAlgorithm);

  vtkSetMacro(Borders, bool);
  vtkSetMacro(Cities, bool);
  vtkSetMacro(Graticule, bool);
  vtkSetMacro(RangeRings, bool);
  vtkSetMacro(HeightScale, bool);
  vtkSetMacro(Ground, bool);
  vtkSetMacro(Lift, double);
  vtkSetVector4Macro(Region, double);
  vtkSetStdStringFromCharMacro(Folder);

protected:
  vtkSquallMap() = default;
  ~vtkSquallMap() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallMap(const vtkSquallMap&) = delete;
  void operator=(const vtkSquallMap&) = delete;

  bool Borders = true, Cities = true, Graticule = true, RangeRings = true, HeightScale = true,
       Ground = true;
  double Lift = 0;
  double Region[4] = { 0, 0, 0, 0 };
  std::string Folder;
};

#endif
