/**
 * @class vtkNEXRADReader
 * @brief Reads NEXRAD Level II files, or a .squall store.
 *
 * The outputs are an image of bounded size, the sweeps as cones, and the sites as points. Each
 * array of the image also leads to the full-resolution tree that "Squall Volume" draws.
 * xml/NEXRADReader.xml documents the properties.
 */
#ifndef vtkNEXRADReader_h
#define vtkNEXRADReader_h

#include "SquallViewsModule.h"

#include <vtkDataObjectAlgorithm.h>
#include <vtkNew.h>

#include <memory>
#include <string>
#include <vector>

class vtkDataArraySelection;
class vtkSquallScene;

class SQUALLVIEWS_EXPORT vtkNEXRADReader : public vtkDataObjectAlgorithm
{
public:
  static vtkNEXRADReader* New();
  vtkTypeMacro(vtkNEXRADReader, vtkDataObjectAlgorithm);

  int CanReadFile(const char* path);

  void AddFileName(const char* path);
  void ClearFileNames();

  /**
   * Looks at the files again.
   */
  void Refresh();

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
   * Whether a store that is being followed has changed. ParaView asks, for a live source.
   */
  bool GetNeedsUpdate();

  vtkSetMacro(Live, bool);
  vtkSetMacro(Frame, int);
  vtkSetMacro(RemoveClutter, bool);
  vtkSetVector2Macro(StormMotion, double);
  vtkSetMacro(GridSpacing, double);
  vtkSetMacro(VerticalExaggeration, double);
  vtkSetVector4Macro(RegionOfInterest, double);
  vtkSetMacro(Sweeps, int);
  vtkSetVector2Macro(SweepElevationRange, double);
  vtkSetStdStringFromCharMacro(Site);
  vtkSetMacro(Merge, int);
  vtkSetMacro(Interval, double);
  vtkSetMacro(MaximumAge, double);
  vtkSetMacro(Backend, int);
  vtkSetMacro(CacheSize, int);
  vtkSetStdStringFromCharMacro(CacheFolder);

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
  unsigned int ResolveSelection(unsigned int fields);
  void OfferFields(unsigned int fields);
  void OnSelectionModified();
  unsigned int GetSelectedFields();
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
  int Merge = 0;
  double Interval = 0;
  double MaximumAge = 0;
  int Backend = 0;
  int CacheSize = 2048;
  std::string CacheFolder;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
