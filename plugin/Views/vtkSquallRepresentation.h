/**
 * @class vtkSquallRepresentation
 * @brief The base of the representations that put a
 * vtkSquallMapper in a ParaView view.
 *
 * The data stays on the process that holds it, and is drawn there. A client that has no data shows
 * an outline.
 */
#ifndef vtkSquallRepresentation_h
#define vtkSquallRepresentation_h

#include "SquallViewsModule.h"
#include "vtkSquallMapper.h"

#include <vtkVolumeRepresentation.h>

class vtkImageData;
class vtkPolyDataMapper;

/**
 * Defines a Set and a Get method that pass a property on to the result of GetMapper.
 */
#define vtkSquallForwardMacro(name, type)                                                          \
  void Set##name(type value)                                                                       \
  {                                                                                                \
    this->GetMapper()->Set##name(value);                                                           \
  }                                                                                                \
  type Get##name()                                                                                 \
  {                                                                                                \
    return this->GetMapper()->Get##name();                                                         \
  }

class SQUALLVIEWS_EXPORT vtkSquallRepresentation : public vtkVolumeRepresentation
{
public:
  vtkTypeMacro(vtkSquallRepresentation, vtkVolumeRepresentation);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  int ProcessViewRequest(
    vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo) override;

  ///@{
  /**
   * These are forwarded to the vtkSquallMapper, which documents them.
   */
  vtkSquallForwardMacro(MemoryBudget, int);
  vtkSquallForwardMacro(Opacity, double);
  vtkSquallForwardMacro(OpacityArray, const char*);
  vtkSquallForwardMacro(OpacityArrayFunction, vtkPiecewiseFunction*);
  void SetOpacityRange(double low, double high) { this->GetMapper()->SetOpacityRange(low, high); }
  double* GetOpacityRange() VTK_SIZEHINT(2) { return this->GetMapper()->GetOpacityRange(); }
  void SetClipBox(vtkImplicitFunction* function)
  {
    this->GetMapper()->SetClipBox(vtkBox::SafeDownCast(function));
  }
  vtkBox* GetClipBox() { return this->GetMapper()->GetClipBox(); }
  void SetClipPlane(vtkImplicitFunction* function)
  {
    this->GetMapper()->SetClipPlane(vtkPlane::SafeDownCast(function));
  }
  vtkPlane* GetClipPlane() { return this->GetMapper()->GetClipPlane(); }
  ///@}

  /**
   * In parallel, each rank draws the region of its own piece, without the ghost cells. This finds
   * the box to clip it to, and its bounds. It returns false if the image is not divided.
   */
  static bool FindRegion(
    vtkInformation* input, vtkImageData* image, double clip[6], double bounds[6]);

protected:
  explicit vtkSquallRepresentation(vtkSquallMapper* mapper);
  ~vtkSquallRepresentation() override;

  vtkSquallMapper* GetMapper() { return this->Mapper; }

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  bool AddToView(vtkView* view) override;
  bool RemoveFromView(vtkView* view) override;

private:
  vtkSquallRepresentation(const vtkSquallRepresentation&) = delete;
  void operator=(const vtkSquallRepresentation&) = delete;

  void SelectArray();

  vtkSmartPointer<vtkSquallMapper> Mapper;
  vtkNew<vtkPolyDataMapper> OutlineMapper;
  vtkSmartPointer<vtkDataObject> Data;
};

#endif
