/**
 * @class vtkSquallTree
 * @brief A brick tree, and the array of an image that it stands for.
 *
 * The reader attaches one to each array that it makes, so that a representation can draw the full
 * resolution behind the image. Filters pass the attachment on, so it counts only for as long as
 * the array and the image's geometry are the very same.
 */
#ifndef vtkSquallTree_h
#define vtkSquallTree_h

#include "SquallCommonModule.h"
#include "squall/splats.h"
#include "vtkSquallScene.h"

#include <vtkObject.h>
#include <vtkSmartPointer.h>
#include <vtkWeakPointer.h>

#include <array>

class vtkDataArray;
class vtkImageData;
class vtkInformationObjectBaseKey;

class SQUALLCOMMON_EXPORT vtkSquallTree : public vtkObject
{
public:
  static vtkSquallTree* New();
  vtkTypeMacro(vtkSquallTree, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;
  vtkSquallTree(const vtkSquallTree&) = delete;
  void operator=(const vtkSquallTree&) = delete;

  /**
   * Retains `tree`, which the image shows in `frame`.
   */
  static vtkSquallTree* Attach(
    squall_tree* tree, const squall_frame& frame, vtkImageData* image, vtkDataArray* array);

  /**
   * The tree that the reader attached, if it still stands for the array.
   */
  static vtkSquallTree* Find(vtkImageData* image, vtkDataArray* array);

  /**
   * Bricks an array. `component` is -1 for the magnitude. After a failure the result has no tree,
   * and the job has the message.
   */
  static vtkSmartPointer<vtkSquallTree> Build(
    vtkImageData* image, vtkDataArray* array, bool cellData, int component, squall_job* job);

  /**
   * An array as the library takes it, in the image's own axes and without its origin. Returns
   * false, with a message in the job, if it cannot be.
   */
  static bool Describe(vtkImageData* image, vtkDataArray* array, bool cellData, int component,
    squall_image& dense, squall_job* job);

  bool StandsFor(vtkImageData* image, vtkDataArray* array, int component) const;

  squall_tree* GetTree() const { return this->Tree; }

  /**
   * From the tree's data space to the image's.
   */
  const double* GetMatrix() const { return this->Matrix; }

  /**
   * Of an attached tree: the storms that a camera should frame.
   */
  void GetStormBounds(double bounds[6]) const;

  /**
   * Of an attached tree: the box outside which it has no values.
   */
  void GetValueBounds(double bounds[6]) const;

  /**
   * For squall_view.
   */
  double GetGlobe() const { return this->Frame.globe ? this->Frame.exaggeration : 0; }

  /**
   * Of a radar's tree: where it was gridded from.
   */
  vtkSmartPointer<vtkSquallScene> Scene;

protected:
  vtkSquallTree() = default;
  ~vtkSquallTree() override;

private:
  static vtkInformationObjectBaseKey* TREE();
  using Geometry = std::array<double, 22>;
  static Geometry GetGeometry(vtkImageData* image);
  void Remember(vtkImageData* image, vtkDataArray* array);

  squall_tree* Tree = nullptr;
  squall_frame Frame{ {}, 1, false };
  double Matrix[16] = { 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1 };
  vtkWeakPointer<vtkDataArray> Array;
  vtkMTimeType ArrayTime = 0;
  Geometry ImageGeometry{};
  int Component = 0;
};

#endif
