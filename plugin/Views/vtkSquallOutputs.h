/**
 * @class vtkSquallOutputs
 * @brief Turns what the C library returns into the reader's VTK data sets.
 */
#ifndef vtkSquallOutputs_h
#define vtkSquallOutputs_h

#include "squall/dataset.h"

#include <memory>
#include <string>
#include <vector>

class vtkDataObject;
class vtkImageData;
class vtkInformation;
class vtkMultiBlockDataSet;
class vtkPolyData;
class vtkSquallTree;

class vtkSquallOutputs
{
public:
  std::shared_ptr<squall_dataset> Dataset;
  int Step;
  squall_map Map;
  double Exaggeration;
  squall_job* Job;

  /**
   * Adds a field to an image that has the lattice's geometry. Without a tree it is all unknown.
   */
  squall_status AddField(vtkImageData* image, const squall_lattice& lattice, squall_field field,
    squall_tree* tree) const;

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
   * Adds an array of a tree's values, and attaches the tree.
   */
  static squall_status AddTree(vtkImageData* image, const squall_lattice& lattice,
    squall_tree* tree, double exaggeration, squall_job* job, vtkSquallTree** attached);

  /**
   * Adds the field data Site, VCP, Time and Label.
   */
  static void Annotate(vtkDataObject* output, const std::vector<squall_source>& sources,
    int64_t timeMs, bool simulated, const std::string& detail = "");
};

#endif
