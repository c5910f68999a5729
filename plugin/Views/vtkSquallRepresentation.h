/**
 * @class vtkSquallRepresentation
 * @brief The base of the representations whose picture the C library paints.
 *
 * The data stays on the process that holds it, and is drawn there.
 */
#ifndef vtkSquallRepresentation_h
#define vtkSquallRepresentation_h

#include "SquallViewsModule.h"

#include <vtkVolumeRepresentation.h>

#include <memory>
#include <string>
#include <vector>

class vtkDataArray;
class vtkDataSet;
class vtkBox;
class vtkImplicitFunction;
class vtkPlane;
class vtkPolyDataMapper;
class vtkSquallTransfer;
class vtkSquallMapper;
struct vtkSquallFrame;

class SQUALLVIEWS_EXPORT vtkSquallRepresentation : public vtkVolumeRepresentation
{
public:
  vtkTypeMacro(vtkSquallRepresentation, vtkVolumeRepresentation);

  int ProcessViewRequest(
    vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo) override;

  /**
   * In MiB.
   */
  vtkSetMacro(MemoryBudget, int);

  /**
   * Multiplies the opacity function.
   */
  vtkSetClampMacro(Opacity, double, 0, 1);

  void SetClipBox(vtkImplicitFunction* box);
  void SetClipPlane(vtkImplicitFunction* plane);
  vtkSetStdStringFromCharMacro(OpacityArray);
  vtkSetVector2Macro(OpacityRange, double);
  void SetOpacityArrayFunction(vtkPiecewiseFunction* function);

protected:
  vtkSquallRepresentation();
  ~vtkSquallRepresentation() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  bool AddToView(vtkView* view) override;
  bool RemoveFromView(vtkView* view) override;

  ///@{
  /**
   * The two halves of a frame. Each returns false if there is nothing to show, and leaves a message
   * in the frame's job if that is a fault.
   */
  virtual bool Prepare(vtkSquallFrame& frame) = 0;
  virtual bool Paint(vtkSquallFrame& frame) = 0;
  ///@}

  const char* GetArrayName();

  /**
   * The array to colour by, or null. `component` is -1 for the magnitude.
   */
  vtkDataArray* FindArray(vtkDataSet* data, bool& cellData, int& component);

  size_t GetPoolBytes() const;

  /**
   * The array that gives the opacity, if that is another than the one to colour by. Its absence is
   * a fault.
   */
  vtkDataArray* FindOpacityArray(vtkDataSet* data, bool cellData, vtkSquallFrame& frame);
  /**
   * Sets the frame's opacity from that array's function. There are no values outside `range`.
   */
  void SampleOpacity(const double* range, vtkSquallFrame& frame);

private:
  vtkSquallRepresentation(const vtkSquallRepresentation&) = delete;
  void operator=(const vtkSquallRepresentation&) = delete;
  friend class vtkSquallMapper;

  void FindRegion(vtkInformation* input);
  void Clip(vtkSquallFrame& frame);

  vtkNew<vtkSquallMapper> Mapper;
  vtkNew<vtkPolyDataMapper> OutlineMapper;
  vtkSmartPointer<vtkDataObject> Data;
  int MemoryBudget = 256;
  double Opacity = 1;
  vtkSmartPointer<vtkBox> ClipBox;
  vtkSmartPointer<vtkPlane> ClipPlane;
  std::string OpacityArray;
  double OpacityRange[2] = { 0, 0 };
  vtkSmartPointer<vtkPiecewiseFunction> OpacityArrayFunction;
  std::unique_ptr<vtkSquallTransfer> OpacityTransfer;
  // In parallel: the part of the data that this rank draws, and the same without open sides.
  std::vector<double> Region, ClosedRegion;
};

#endif
