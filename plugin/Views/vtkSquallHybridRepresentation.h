/**
 * @class vtkSquallHybridRepresentation
 * @brief The "Squall Hybrid" representation: a small volume, and points where that is wrong.
 *
 * A hybrid from a store is drawn as it is, and any other image is decomposed on first use.
 * xml/SquallHybrid.xml documents the properties.
 */
#ifndef vtkSquallHybridRepresentation_h
#define vtkSquallHybridRepresentation_h

#include "vtkSquallVolumeRepresentation.h"

#include <memory>
#include <string>
#include <tuple>

class SQUALLVIEWS_EXPORT vtkSquallHybridRepresentation : public vtkSquallVolumeRepresentation
{
public:
  static vtkSquallHybridRepresentation* New();
  vtkTypeMacro(vtkSquallHybridRepresentation, vtkSquallVolumeRepresentation);

  vtkSetMacro(Goal, int);
  vtkSetMacro(Amount, double);
  vtkSetMacro(Filter, int);
  vtkSetMacro(Reduction, int);
  vtkSetMacro(Detail, double);
  vtkSetMacro(Parts, int);
  vtkSetMacro(Shape, int);

  /**
   * The size, the points in use and the largest error.
   */
  const char* GetSummary() { return this->Summary.c_str(); }

protected:
  vtkSquallHybridRepresentation();
  ~vtkSquallHybridRepresentation() override;

  squall_tree* Refine(vtkSquallTree* tree, vtkSquallFrame& frame) override;

private:
  vtkSquallHybridRepresentation(const vtkSquallHybridRepresentation&) = delete;
  void operator=(const vtkSquallHybridRepresentation&) = delete;

  int Goal = 0;
  double Amount = 0;
  int Filter = 0;
  int Reduction = 4;
  double Detail = 1;
  int Parts = 0;
  int Shape = 0;

  std::shared_ptr<squall_tree> Hybrid, View;
  std::tuple<vtkMTimeType, int, double, int, int> HybridFrom;
  std::tuple<double, int, int> ViewFrom;
  std::string Summary;
};

#endif
