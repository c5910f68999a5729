/**
 * @class vtkSquallCells
 * @brief The storm cells of a radar input, tracked through all its time steps.
 *
 * The outputs are the tracks of the step's cells as lines with labels, a table of those cells, and
 * a table of one track's life. The first update grids every step. Each line has the members of its
 * sq_mark as the cell arrays Track, Label, Picked and Now.
 */
#ifndef vtkSquallCells_h
#define vtkSquallCells_h

#include "SquallFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

#include <memory>

class SQUALLFILTERS_EXPORT vtkSquallCells : public vtkPolyDataAlgorithm
{
public:
  static vtkSquallCells* New();
  vtkTypeMacro(vtkSquallCells, vtkPolyDataAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * The track that is picked, or 0 for none. It stands out, and the third output has its life.
   */
  vtkSetMacro(Track, int);
  vtkGetMacro(Track, int);
  ///@}

  ///@{
  /**
   * Cells that are weaker than this, in dBZ, get no line unless they are picked. The default of 0
   * marks the strong tracks of the series.
   */
  vtkSetMacro(LeastReflectivity, double);
  vtkGetMacro(LeastReflectivity, double);
  ///@}

  ///@{
  /**
   * The heights of 0 and -20 °C, in km above sea level. While both are 0, MESH is NaN.
   */
  vtkSetVector2Macro(Isotherms, double);
  vtkGetVector2Macro(Isotherms, double);
  ///@}

  /**
   * Returns where the picked track is at the step nearest to a time: the foot and the head of its
   * pin, its latitude and longitude, and its mean motion in m/s. All are NaN if there is no such
   * track, and the motion is if it is unknown. This and the next go by the last update.
   */
  double* GetPlace(double seconds) VTK_SIZEHINT(10);

  /**
   * Returns the track of the cell that a ray of the scene passes through, or 0. The ray is a start
   * and a direction of length 1.
   */
  int GetTrackOnRay(double ray[6]);

protected:
  vtkSquallCells();
  ~vtkSquallCells() override;

  int FillOutputPortInformation(int port, vtkInformation* info) override;
  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallCells(const vtkSquallCells&) = delete;
  void operator=(const vtkSquallCells&) = delete;

  bool UpdateTracks();
  bool HasTrack() const;

  int Track = 0;
  double LeastReflectivity = 0;
  double Isotherms[2] = { 0, 0 };

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
