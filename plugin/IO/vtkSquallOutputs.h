/**
 * @class vtkSquallOutputs
 * @brief Turns what the C library returns into the reader's VTK data sets.
 */
#ifndef vtkSquallOutputs_h
#define vtkSquallOutputs_h

#include "squall/dataset.h"

#include <string>
#include <vector>

class vtkDataObject;
class vtkImageData;
class vtkInformation;
class vtkMultiBlockDataSet;
class vtkPolyData;
class vtkSquallScene;
class vtkSquallTree;

class vtkSquallOutputs
{
public:
  vtkSquallScene* Scene;
  squall_job* Job;

  /**
   * Adds a field to an image. Without a tree it is all unknown. On the globe, `flat` is the lattice
   * that the whole image was made from.
   */
  squall_status AddField(
    vtkImageData* image, const squall_lattice& flat, squall_field field, squall_tree* tree) const;

  squall_status AddSweep(vtkMultiBlockDataSet* sweeps, const squall_volume* volume, int sweep,
    squall_fields fields) const;

  void SetSites(vtkPolyData* output, const squall_site* sites, int count) const;

  ///@{
  /**
   * Tell the pipeline what an output will be.
   */
  static void Announce(vtkInformation* info, const squall_lattice& lattice, double exaggeration);
  static void Announce(vtkInformation* info, const std::vector<double>& times);
  ///@}

  /**
   * Adds an array of a tree's values over the image's extent, and attaches the tree.
   */
  static squall_status AddTree(vtkImageData* image, const squall_frame& frame,
    const squall_lattice* flat, squall_tree* tree, squall_job* job, vtkSquallTree** attached);

  /**
   * Gives an image the geometry that `info` announced, and the extent of the piece that `asking`
   * wants.
   */
  static void ShapePiece(vtkInformation* info, vtkInformation* asking, vtkImageData* image);

  /**
   * Adds the field data Site, VCP, Time and Label.
   */
  static void Annotate(vtkDataObject* output, const std::vector<squall_source>& sources,
    int64_t timeMs, bool simulated, const std::string& detail = "");
};

#endif
