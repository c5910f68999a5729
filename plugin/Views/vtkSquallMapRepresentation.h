/**
 * @class vtkSquallMapRepresentation
 * @brief Draws the output of vtkSquallMap in its own colours, with the labels that fit.
 */
#ifndef vtkSquallMapRepresentation_h
#define vtkSquallMapRepresentation_h

#include "SquallViewsModule.h"

#include <vtkGeometryRepresentation.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>

class vtkActor2D;
class vtkPointSetToLabelHierarchy;
class vtkPolyData;

class SQUALLVIEWS_EXPORT vtkSquallMapRepresentation : public vtkGeometryRepresentation
{
public:
  static vtkSquallMapRepresentation* New();
  vtkTypeMacro(vtkSquallMapRepresentation, vtkGeometryRepresentation);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  int ProcessViewRequest(
    vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo) override;
  void SetVisibility(bool visible) override;

  ///@{
  /**
   * The size of the labels, in points. 0 hides them.
   */
  void SetFontSize(int size);
  int GetFontSize();
  ///@}

  ///@{
  /**
   * The colour of the labels.
   */
  void SetLabelColor(double red, double green, double blue);
  double* GetLabelColor() VTK_SIZEHINT(3);
  ///@}

protected:
  vtkSquallMapRepresentation();
  ~vtkSquallMapRepresentation() override;

  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  bool AddToView(vtkView* view) override;
  bool RemoveFromView(vtkView* view) override;

private:
  vtkSquallMapRepresentation(const vtkSquallMapRepresentation&) = delete;
  void operator=(const vtkSquallMapRepresentation&) = delete;

  vtkSmartPointer<vtkPolyData> Labels;
  vtkNew<vtkPointSetToLabelHierarchy> Hierarchy;
  vtkNew<vtkActor2D> LabelActor;
};

#endif
