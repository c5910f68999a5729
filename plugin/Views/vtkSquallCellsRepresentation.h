/**
 * @class vtkSquallCellsRepresentation
 * @brief The display of Squall Cells, which drives a vtkSquallTracksProp.
 *
 * The lines are few, so they are sent to the client and drawn over the finished picture there.
 */
#ifndef vtkSquallCellsRepresentation_h
#define vtkSquallCellsRepresentation_h

#include "SquallViewsModule.h"
#include "vtkSquallRepresentation.h"
#include "vtkSquallTracksProp.h"

#include <vtkNew.h>
#include <vtkPVDataRepresentation.h>
#include <vtkSmartPointer.h>

class SQUALLVIEWS_EXPORT vtkSquallCellsRepresentation : public vtkPVDataRepresentation
{
public:
  static vtkSquallCellsRepresentation* New();
  vtkTypeMacro(vtkSquallCellsRepresentation, vtkPVDataRepresentation);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  int ProcessViewRequest(
    vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo) override;
  void SetVisibility(bool visible) override;

  vtkSquallForwardMacro(Light, bool);

protected:
  vtkSquallCellsRepresentation();
  ~vtkSquallCellsRepresentation() override;

  vtkSquallTracksProp* GetMapper() { return this->Prop; }

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  bool AddToView(vtkView* view) override;
  bool RemoveFromView(vtkView* view) override;

private:
  vtkSquallCellsRepresentation(const vtkSquallCellsRepresentation&) = delete;
  void operator=(const vtkSquallCellsRepresentation&) = delete;

  vtkNew<vtkSquallTracksProp> Prop;
  vtkSmartPointer<vtkPolyData> Lines;
};

#endif
