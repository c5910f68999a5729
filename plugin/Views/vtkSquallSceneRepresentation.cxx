#include "vtkSquallSceneRepresentation.h"

#include <vtkContext2DScalarBarActor.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPVRenderView.h>
#include <vtkPropCollection.h>
#include <vtkRenderer.h>
#include <vtkScalarBarRepresentation.h>

vtkStandardNewMacro(vtkSquallSceneRepresentation);

void vtkSquallSceneRepresentation::SetVisibility(bool visible)
{
  this->Superclass::SetVisibility(visible);
  this->Prop->SetVisibility(visible);
}

int vtkSquallSceneRepresentation::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkImageData");
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), 1);
  return 1;
}

int vtkSquallSceneRepresentation::RequestData(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkNew<vtkImageData> image;
  const bool hasInput = inputs[0]->GetNumberOfInformationObjects() == 1;
  if (hasInput)
  {
    image->ShallowCopy(vtkImageData::GetData(inputs[0], 0));
  }
  this->Prop->SetInputData(image);
  double bounds[6];
  this->Region.resize(6);
  if (!hasInput ||
    !vtkSquallRepresentation::FindRegion(
      inputs[0]->GetInformationObject(0), image, this->Region.data(), bounds))
  {
    this->Region.clear();
  }
  return this->Superclass::RequestData(request, inputs, outputs);
}

// A legend's size is known only once it is drawn, so each gets a generous margin round its bar.
void vtkSquallSceneRepresentation::KeepOutOfLegends()
{
  this->Prop->ClearKeepOuts();
  vtkRenderer* renderer =
    vtkPVRenderView::SafeDownCast(this->GetView())->GetNonCompositedRenderer();
  vtkCollectionSimpleIterator iterator;
  renderer->GetViewProps()->InitTraversal(iterator);
  while (vtkProp* prop = renderer->GetViewProps()->GetNextProp(iterator))
  {
    auto* legend = vtkScalarBarRepresentation::SafeDownCast(prop);
    auto* bar =
      legend ? vtkContext2DScalarBarActor::SafeDownCast(legend->GetScalarBarActor()) : nullptr;
    if (bar && legend->GetVisibility())
    {
      const bool upright = bar->GetOrientation() == VTK_ORIENT_VERTICAL;
      const double length = bar->GetScalarBarLength() + 0.08, breadth = 0.16;
      const double width = upright ? breadth : length, height = upright ? length : breadth;
      // These are the legend's places, by vtkBorderRepresentation's locations from LowerLeftCorner
      // on.
      static const double places[6][2] = { { 0, 0 }, { 1, 0 }, { 0.5, 0 }, { 0, 1 }, { 1, 1 },
        { 0.5, 1 } };
      const int location = legend->GetWindowLocation() - vtkBorderRepresentation::LowerLeftCorner;
      const double left =
        location < 0 ? legend->GetPosition()[0] - 0.02 : places[location][0] * (1 - width);
      const double bottom =
        location < 0 ? legend->GetPosition()[1] - 0.03 : places[location][1] * (1 - height);
      this->Prop->AddKeepOut(left, left + width, bottom, bottom + height);
    }
  }
}

int vtkSquallSceneRepresentation::ProcessViewRequest(
  vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo)
{
  if (!this->Superclass::ProcessViewRequest(type, inInfo, outInfo))
  {
    return 0;
  }
  if (type == vtkPVView::REQUEST_UPDATE())
  {
    vtkPVRenderView::SetRequiresDistributedRendering(inInfo, this, true);
    outInfo->Set(vtkPVRenderView::NEED_ORDERED_COMPOSITING(), 1);
  }
  else if (type == vtkPVView::REQUEST_UPDATE_LOD())
  {
    vtkPVRenderView::SetRequiresDistributedRenderingLOD(inInfo, this, true);
  }
  else if (type == vtkPVView::REQUEST_RENDER())
  {
    this->KeepOutOfLegends();
    this->Prop->SetRegion(this->Region.empty() ? nullptr : this->Region.data());
  }
  return 1;
}

bool vtkSquallSceneRepresentation::AddToView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetRenderer()->AddViewProp(this->Prop);
  }
  return renderView && this->Superclass::AddToView(view);
}

bool vtkSquallSceneRepresentation::RemoveFromView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetRenderer()->RemoveViewProp(this->Prop);
  }
  return renderView && this->Superclass::RemoveFromView(view);
}

void vtkSquallSceneRepresentation::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Prop:\n";
  this->Prop->PrintSelf(os, indent.GetNextIndent());
}
