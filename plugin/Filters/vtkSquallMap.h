/**
 * @class vtkSquallMap
 * @brief Borders, cities, rings and scales in the frame of its input, which is a radar.
 */
#ifndef vtkSquallMap_h
#define vtkSquallMap_h

#include "SquallFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

#include <string>

class SQUALLFILTERS_EXPORT vtkSquallMap : public vtkPolyDataAlgorithm
{
public:
  static vtkSquallMap* New();
  vtkTypeMacro(vtkSquallMap, vtkPolyDataAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * Whether to draw coasts and the borders of countries and states.
   */
  vtkSetMacro(Borders, bool);
  vtkGetMacro(Borders, bool);
  vtkBooleanMacro(Borders, bool);
  ///@}

  ///@{
  /**
   * Whether to mark and label cities.
   */
  vtkSetMacro(Cities, bool);
  vtkGetMacro(Cities, bool);
  vtkBooleanMacro(Cities, bool);
  ///@}

  ///@{
  /**
   * Whether to draw lines of latitude and longitude.
   */
  vtkSetMacro(Graticule, bool);
  vtkGetMacro(Graticule, bool);
  vtkBooleanMacro(Graticule, bool);
  ///@}

  ///@{
  /**
   * Whether to draw rings of equal range round the radars.
   */
  vtkSetMacro(RangeRings, bool);
  vtkGetMacro(RangeRings, bool);
  vtkBooleanMacro(RangeRings, bool);
  ///@}

  ///@{
  /**
   * Whether to draw a scale of heights.
   */
  vtkSetMacro(HeightScale, bool);
  vtkGetMacro(HeightScale, bool);
  vtkBooleanMacro(HeightScale, bool);
  ///@}

  ///@{
  /**
   * Whether to draw the surface of the globe. The Map frame has none.
   */
  vtkSetMacro(Ground, bool);
  vtkGetMacro(Ground, bool);
  vtkBooleanMacro(Ground, bool);
  ///@}

  ///@{
  /**
   * The metres by which the map lies above the lowest antenna.
   */
  vtkSetMacro(Lift, double);
  vtkGetMacro(Lift, double);
  ///@}

  ///@{
  /**
   * The west, east, south and north of the map, in km. All zeros mean all that the radars cover.
   */
  vtkSetVector4Macro(Region, double);
  vtkGetVector4Macro(Region, double);
  ///@}

  ///@{
  /**
   * The folder of Natural Earth's shapefiles. If it is empty, the system's are used.
   */
  vtkSetStdStringFromCharMacro(Folder);
  vtkGetCharFromStdStringMacro(Folder);
  ///@}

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
