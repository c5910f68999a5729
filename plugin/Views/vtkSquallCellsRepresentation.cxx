#include "vtkSquallCellsRepresentation.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPVRenderView.h>
#include <vtkPolyData.h>
#include <vtkRenderer.h>

vtkStandardNewMacro(vtkSquallCellsRepresentation);

vtkSquallCellsRepresentation::vtkSquallCellsRepresentation()
  : Lines(vtkSmartPointer<vtkPolyData>::New())
{
}

vtkSquallCellsRepresentation::~vtkSquallCellsRepresentation() = default;

void vtkSquallCellsRepresentation::SetVisibility(bool visible)
{
  this->Superclass::SetVisibility(visible);
  this->Prop->SetVisibility(visible);
}

int vtkSquallCellsRepresentation::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkPolyData");
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), 1);
  return 1;
}

int vtkSquallCellsRepresentation::RequestData(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  this->Lines = vtkSmartPointer<vtkPolyData>::New();
  if (inputs[0]->GetNumberOfInformationObjects() == 1)
  {
    this->Lines->DeepCopy(vtkPolyData::GetData(inputs[0], 0));
  }
  return this->Superclass::RequestData(request, inputs, outputs);
}

int vtkSquallCellsRepresentation::ProcessViewRequest(
  vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo)
{
  if (!this->Superclass::ProcessViewRequest(type, inInfo, outInfo))
  {
    return 0;
  }
  if (type == vtkPVView::REQUEST_UPDATE())
  {
    vtkPVRenderView::SetPiece(inInfo, this, this->Lines);
    vtkPVRenderView::SetDeliverToClientAndRenderingProcesses(inInfo, this, true, true);
  }
  else if (type == vtkPVView::REQUEST_RENDER())
  {
    this->Prop->SetInputData(vtkPolyData::SafeDownCast(vtkPVView::GetDeliveredPiece(inInfo, this)));
  }
  return 1;
}

bool vtkSquallCellsRepresentation::AddToView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetNonCompositedRenderer()->AddViewProp(this->Prop);
  }
  return renderView && this->Superclass::AddToView(view);
}

bool vtkSquallCellsRepresentation::RemoveFromView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetNonCompositedRenderer()->RemoveViewProp(this->Prop);
  }
  return renderView && this->Superclass::RemoveFromView(view);
}

void vtkSquallCellsRepresentation::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Prop:\n";
  this->Prop->PrintSelf(os, indent.GetNextIndent());
}
