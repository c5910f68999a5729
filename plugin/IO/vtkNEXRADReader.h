/**
 * @class vtkNEXRADReader
 * @brief Reads NEXRAD Level II, ODIM_H5 and CfRadial files, or a .squall store.
 *
 * The outputs are an image of bounded size, the sweeps as cones, and the sites as points. Each
 * array of the image also leads to the full-resolution tree that vtkSquallVolumeMapper draws.
 */
#ifndef vtkNEXRADReader_h
#define vtkNEXRADReader_h

#include "SquallIOModule.h"

#include <vtkDataObjectAlgorithm.h>
#include <vtkNew.h>

#include <memory>
#include <string>
#include <vector>

class vtkDataArraySelection;
class vtkDoubleArray;
class vtkSquallScene;

class SQUALLIO_EXPORT vtkNEXRADReader : public vtkDataObjectAlgorithm
{
public:
  static vtkNEXRADReader* New();
  vtkTypeMacro(vtkNEXRADReader, vtkDataObjectAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /**
   * Returns 1 if the path looks like radar data, or is a store of it.
   */
  int CanReadFile(const char* path);

  ///@{
  /**
   * The radar files, folders and archives to read, or one store.
   */
  void AddFileName(const char* path);
  void ClearFileNames();
  int GetNumberOfFileNames() { return static_cast<int>(this->FileNames.size()); }
  const char* GetFileName(int index);
  ///@}

  /**
   * Looks at the files again.
   */
  void Refresh();

  /**
   * The fields that the files offer, and which of them to read.
   */
  vtkDataArraySelection* GetFieldSelection();

  enum SweepChoices
  {
    AUTOMATIC_SWEEPS,
    NO_SWEEPS,
    LOWEST_SWEEPS,
    SWEEPS_IN_RANGE,
    ALL_SWEEPS
  };

  /**
   * Returns whether a live store has changed, and if so marks the reader as modified.
   */
  bool GetNeedsUpdate();

  /**
   * Returns what a first picture of the last output is composed from: the peak of its reflectivity,
   * or NaN; the box of the Map frame that holds its storms; and the frame's latitude, longitude,
   * exaggeration, and 1 for the globe.
   */
  double* GetSummary() VTK_SIZEHINT(11);

  /**
   * Returns three numbers for each tilt of the first radar in the last output: its elevation, how
   * often the volume had been there before, and its time. They come with the sweeps.
   */
  vtkDoubleArray* GetTilts();

  ///@{
  /**
   * Whether to show only the newest step of a store, and to follow the store as it grows.
   */
  vtkSetMacro(Live, bool);
  vtkGetMacro(Live, bool);
  vtkBooleanMacro(Live, bool);
  ///@}

  ///@{
  /**
   * The frame of the outputs: 0 for the Map frame, which is the default, or 1 for the Globe frame.
   */
  vtkSetMacro(Frame, int);
  vtkGetMacro(Frame, int);
  ///@}

  ///@{
  /**
   * Whether to turn echoes of the ground, insects, birds and the sun into clear air.
   */
  vtkSetMacro(RemoveClutter, bool);
  vtkGetMacro(RemoveClutter, bool);
  vtkBooleanMacro(RemoveClutter, bool);
  ///@}

  ///@{
  /**
   * The motion that StormRelativeVelocity subtracts, in m/s towards the east and the north.
   */
  vtkSetVector2Macro(StormMotion, double);
  vtkGetVector2Macro(StormMotion, double);
  ///@}

  ///@{
  /**
   * The spacing of the image, in km. The default of 0 keeps the image to 2^25 values.
   */
  vtkSetMacro(GridSpacing, double);
  vtkGetMacro(GridSpacing, double);
  ///@}

  ///@{
  /**
   * The factor by which heights are multiplied. The default is 4.
   */
  vtkSetMacro(VerticalExaggeration, double);
  vtkGetMacro(VerticalExaggeration, double);
  ///@}

  ///@{
  /**
   * The west, east, south and north of the image, in km. All zeros mean all that the radars cover.
   */
  vtkSetVector4Macro(RegionOfInterest, double);
  vtkGetVector4Macro(RegionOfInterest, double);
  ///@}

  ///@{
  /**
   * One of SweepChoices, which says what the second output holds.
   */
  vtkSetMacro(Sweeps, int);
  vtkGetMacro(Sweeps, int);
  ///@}

  ///@{
  /**
   * The lowest and highest elevation for SWEEPS_IN_RANGE, in degrees.
   */
  vtkSetVector2Macro(SweepElevationRange, double);
  vtkGetVector2Macro(SweepElevationRange, double);
  ///@}

  ///@{
  /**
   * The id or the place of the radar, for files that do not state it. See squall_catalog_open.
   */
  vtkSetStdStringFromCharMacro(Site);
  vtkGetCharFromStdStringMacro(Site);
  ///@}

  ///@{
  /**
   * The variables to take for fields, such as "Velocity=VR". See squall_catalog_choose.
   */
  vtkSetStdStringFromCharMacro(Variables);
  vtkGetCharFromStdStringMacro(Variables);
  ///@}

  ///@{
  /**
   * The squall_merge for places that several radars see. The default is the weighted mean.
   */
  vtkSetMacro(Merge, int);
  vtkGetMacro(Merge, int);
  ///@}

  ///@{
  /**
   * The minutes between time steps. The default of 0 chooses by the files.
   */
  vtkSetMacro(Interval, double);
  vtkGetMacro(Interval, double);
  ///@}

  ///@{
  /**
   * The squall_advect that moves echo to the time of its step, and the motion that
   * SQUALL_ADVECT_VECTOR takes, in m/s towards the east and the north.
   */
  vtkSetMacro(Advect, int);
  vtkGetMacro(Advect, int);
  vtkSetVector2Macro(AdvectMotion, double);
  vtkGetVector2Macro(AdvectMotion, double);
  ///@}

  ///@{
  /**
   * Radials more than this many minutes from a step are left out. The default of 0 means 15.
   */
  vtkSetMacro(MaximumAge, double);
  vtkGetMacro(MaximumAge, double);
  ///@}

  ///@{
  /**
   * The squall_backend that grids. It changes the speed, and never the result.
   */
  vtkSetMacro(Backend, int);
  vtkGetMacro(Backend, int);
  ///@}

  ///@{
  /**
   * A number from `squall info --devices`. The default, 0, takes the best that the back end has.
   */
  vtkSetClampMacro(Device, int, 0, VTK_INT_MAX);
  vtkGetMacro(Device, int);
  ///@}

  ///@{
  /**
   * The MiB of disk that may keep gridded trees for the next time. 0 turns the cache off.
   */
  vtkSetMacro(CacheSize, int);
  vtkGetMacro(CacheSize, int);
  ///@}

  ///@{
  /**
   * The folder of the cache. If it is empty, the user's cache folder is used.
   */
  vtkSetStdStringFromCharMacro(CacheFolder);
  vtkGetCharFromStdStringMacro(CacheFolder);
  ///@}

protected:
  vtkNEXRADReader();
  ~vtkNEXRADReader() override;

  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkNEXRADReader(const vtkNEXRADReader&) = delete;
  void operator=(const vtkNEXRADReader&) = delete;

  void Open();
  std::vector<std::string> ListFields(unsigned int fields);
  unsigned int ResolveSelection(const std::vector<std::string>& names);
  void OfferFields(unsigned int fields);
  void OnSelectionModified();
  bool ReadVolume(vtkSquallScene* scene, bool withSites);
  bool ReadSweeps(vtkSquallScene* scene);
  bool Check(int status);

  std::vector<std::string> FileNames;
  vtkNew<vtkDataArraySelection> FieldSelection;
  bool Live = false;
  int Frame = 0;
  bool RemoveClutter = false;
  double StormMotion[2] = { 0, 0 };
  double GridSpacing = 0;
  double VerticalExaggeration = 4;
  double RegionOfInterest[4] = { 0, 0, 0, 0 };
  int Sweeps = AUTOMATIC_SWEEPS;
  double SweepElevationRange[2] = { 0, 2 };
  std::string Site;
  std::string Variables;
  int Merge = 0;
  double Interval = 0;
  int Advect = 0;
  double AdvectMotion[2] = { 0, 0 };
  double MaximumAge = 0;
  int Backend = 0;
  int Device = 0;
  int CacheSize = 2048;
  std::string CacheFolder;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
