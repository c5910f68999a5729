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

class vtkDataArray;
class vtkDataSet;
class vtkPolyDataMapper;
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

private:
  vtkSquallRepresentation(const vtkSquallRepresentation&) = delete;
  void operator=(const vtkSquallRepresentation&) = delete;
  friend class vtkSquallMapper;

  vtkNew<vtkSquallMapper> Mapper;
  vtkNew<vtkPolyDataMapper> OutlineMapper;
  vtkSmartPointer<vtkDataObject> Data;
  int MemoryBudget = 256;
};

#endif
