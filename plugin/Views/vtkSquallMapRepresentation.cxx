#include "vtkSquallMapRepresentation.h"

#include <vtkActor2D.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkLabelPlacementMapper.h>
#include <vtkObjectFactory.h>
#include <vtkPVLODActor.h>
#include <vtkPVRenderView.h>
#include <vtkPointData.h>
#include <vtkPointSetToLabelHierarchy.h>
#include <vtkPolyData.h>
#include <vtkRenderer.h>
#include <vtkTextProperty.h>

vtkStandardNewMacro(vtkSquallMapRepresentation);

vtkSquallMapRepresentation::vtkSquallMapRepresentation()
  : Labels(vtkSmartPointer<vtkPolyData>::New())
{
  this->SetInputArrayToProcess(0, 0, 0, vtkDataObject::FIELD_ASSOCIATION_POINTS, "Color");
  this->SetMapScalars(0);
  this->SetAmbient(1);
  this->SetDiffuse(0);
  this->SetPointSize(4);
  this->SetSuppressLOD(true);

  this->Hierarchy->SetInputData(this->Labels);
  this->Hierarchy->SetLabelArrayName("LabelText");
  this->Hierarchy->SetPriorityArrayName("LabelPriority");
  this->Hierarchy->SetTargetLabelCount(1000); // one node, so that priority alone decides
  vtkTextProperty* text = this->Hierarchy->GetTextProperty();
  text->SetJustificationToLeft();
  text->SetVerticalJustificationToBottom();
  text->SetShadow(true);
  vtkNew<vtkLabelPlacementMapper> mapper;
  mapper->SetInputConnection(this->Hierarchy->GetOutputPort());
  mapper->SetMaximumLabelFraction(0.03);
  this->LabelActor->SetMapper(mapper);
  this->LabelActor->SetPickable(false);
}

vtkSquallMapRepresentation::~vtkSquallMapRepresentation() = default;

void vtkSquallMapRepresentation::SetVisibility(bool visible)
{
  this->Superclass::SetVisibility(visible);
  this->LabelActor->SetVisibility(false); // until the labels have arrived
}

void vtkSquallMapRepresentation::SetFontSize(int size)
{
  this->Hierarchy->GetTextProperty()->SetFontSize(size);
}

int vtkSquallMapRepresentation::GetFontSize()
{
  return this->Hierarchy->GetTextProperty()->GetFontSize();
}

double* vtkSquallMapRepresentation::GetLabelColor()
{
  return this->Hierarchy->GetTextProperty()->GetColor();
}

void vtkSquallMapRepresentation::SetLabelColor(double red, double green, double blue)
{
  this->Hierarchy->GetTextProperty()->SetColor(red, green, blue);
}

int vtkSquallMapRepresentation::RequestData(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  this->Labels = vtkSmartPointer<vtkPolyData>::New();
  vtkDataObject* input = inputs[0]->GetNumberOfInformationObjects() == 1
    ? vtkDataObject::GetData(inputs[0], 0)
    : nullptr;
  if (vtkDataArray* places = input ? input->GetFieldData()->GetArray("LabelPosition") : nullptr)
  {
    // Copies: if drawing touched the input's arrays, one rank alone would share the map out again.
    vtkNew<vtkFieldData> copies;
    copies->DeepCopy(input->GetFieldData());
    vtkNew<vtkPoints> points;
    points->SetData(copies->GetArray(places->GetName()));
    this->Labels->SetPoints(points);
    for (const char* name : { "LabelText", "LabelPriority" })
    {
      this->Labels->GetPointData()->AddArray(copies->GetAbstractArray(name));
    }
    vtkNew<vtkCellArray> vertices; // data without cells is not delivered
    for (vtkIdType i = 0; i < points->GetNumberOfPoints(); i++)
    {
      vertices->InsertNextCell({ i });
    }
    this->Labels->SetVerts(vertices);
  }
  return this->Superclass::RequestData(request, inputs, outputs);
}

int vtkSquallMapRepresentation::ProcessViewRequest(
  vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo)
{
  if (!this->Superclass::ProcessViewRequest(type, inInfo, outInfo))
  {
    return 0;
  }
  if (type == vtkPVView::REQUEST_UPDATE())
  {
    vtkPVRenderView::SetPiece(inInfo, this, this->Labels, 0, 1);
    vtkPVRenderView::SetDeliverToClientAndRenderingProcesses(inInfo, this, true, false, 1);
  }
  else if (type == vtkPVView::REQUEST_RENDER())
  {
    auto* labels = vtkPolyData::SafeDownCast(vtkPVView::GetDeliveredPiece(inInfo, this, 1));
    this->Hierarchy->SetInputData(labels ? labels : this->Labels.Get());
    this->LabelActor->SetVisibility(labels && labels->GetNumberOfPoints() > 0 &&
      this->Hierarchy->GetTextProperty()->GetFontSize() > 0);
  }
  return 1;
}

bool vtkSquallMapRepresentation::AddToView(vtkView* view)
{
  if (auto* renderView = vtkPVRenderView::SafeDownCast(view))
  {
    renderView->GetNonCompositedRenderer()->AddActor(this->LabelActor);
  }
  return this->Superclass::AddToView(view);
}

bool vtkSquallMapRepresentation::RemoveFromView(vtkView* view)
{
  if (auto* renderView = vtkPVRenderView::SafeDownCast(view))
  {
    renderView->GetNonCompositedRenderer()->RemoveActor(this->LabelActor);
  }
  return this->Superclass::RemoveFromView(view);
}

void vtkSquallMapRepresentation::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
