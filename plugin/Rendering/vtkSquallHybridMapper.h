/**
 * @class vtkSquallHybridMapper
 * @brief Draws a vtkImageData as a small volume, and points where
 * that is wrong.
 *
 * A hybrid from a store is drawn as it is. Any other array is decomposed on first use.
 */
#ifndef vtkSquallHybridMapper_h
#define vtkSquallHybridMapper_h

#include "SquallRenderingModule.h"
#include "vtkSquallVolumeMapper.h"

#include <tuple>

class SQUALLRENDERING_EXPORT vtkSquallHybridMapper : public vtkSquallVolumeMapper
{
public:
  static vtkSquallHybridMapper* New();
  vtkTypeMacro(vtkSquallHybridMapper, vtkSquallVolumeMapper);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * A squall_goal, which says what the hybrid must meet. The default is automatic.
   */
  vtkSetMacro(Goal, int);
  vtkGetMacro(Goal, int);
  ///@}

  ///@{
  /**
   * The error in the array's unit, the number of points, or the megabytes that Goal asks for.
   */
  vtkSetMacro(Amount, double);
  vtkGetMacro(Amount, double);
  ///@}

  ///@{
  /**
   * The squall_filter that makes the small volume. The default is cubic.
   */
  vtkSetMacro(Filter, int);
  vtkGetMacro(Filter, int);
  ///@}

  ///@{
  /**
   * The small volume is smaller by this factor along each axis: 2, or by default 4.
   */
  vtkSetMacro(Reduction, int);
  vtkGetMacro(Reduction, int);
  ///@}

  ///@{
  /**
   * The fraction of the points to use, those of the largest errors first. A change needs no
   * rebuild. The default is 1.
   */
  vtkSetMacro(Detail, double);
  vtkGetMacro(Detail, double);
  ///@}

  ///@{
  /**
   * The squall_parts to draw. The default is the volume and the points.
   */
  vtkSetMacro(Parts, int);
  vtkGetMacro(Parts, int);
  ///@}

  ///@{
  /**
   * The squall_point_shape. The default is square.
   */
  vtkSetMacro(Shape, int);
  vtkGetMacro(Shape, int);
  ///@}

  /**
   * Describes the last hybrid that was drawn: its size, the points in use and the largest error.
   */
  const char* GetSummary() { return this->Summary.c_str(); }

protected:
  vtkSquallHybridMapper();
  ~vtkSquallHybridMapper() override;

  squall_tree* Refine(vtkSquallTree* tree, vtkSquallDrawing& drawing) override;

private:
  vtkSquallHybridMapper(const vtkSquallHybridMapper&) = delete;
  void operator=(const vtkSquallHybridMapper&) = delete;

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
