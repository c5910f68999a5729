#include "vtkSquallRepresentation.h"

#include "vtkSquallMapper.h"
#include "vtkSquallTree.h"
#include "vtkSquallVolume.h"

#include <vtkBoundingBox.h>
#include <vtkColorTransferFunction.h>
#include <vtkCompositeDataSet.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMath.h>
#include <vtkOutlineSource.h>
#include <vtkPVRenderView.h>
#include <vtkPointData.h>
#include <vtkPolyDataMapper.h>
#include <vtkRenderer.h>
#include <vtkVolumeProperty.h>

#include <algorithm>

namespace
{
// The storms of the first radar field, or else the whole image.
void FindBoundsToFrame(vtkImageData* image, double bounds[6])
{
  image->GetBounds(bounds);
  vtkPointData* data = image->GetPointData();
  for (int i = data->GetNumberOfArrays() - 1; i >= 0; i--)
  {
    vtkSquallTree* tree = vtkSquallTree::Find(image, data->GetArray(i));
    if (!tree)
    {
      image->GetBounds(bounds);
      return;
    }
    tree->GetStormBounds(bounds);
  }
}
}

vtkSquallRepresentation::vtkSquallRepresentation()
  : Data(vtkSmartPointer<vtkImageData>::New())
{
  this->Actor = vtkSmartPointer<vtkSquallVolume>::New();
  this->Actor->SetProperty(this->Property);
  this->Mapper->Painter = this;
  this->Actor->SetMapper(this->Mapper);
  this->Actor->SetLODMapper(this->OutlineMapper);
}

vtkSquallRepresentation::~vtkSquallRepresentation()
{
  this->Mapper->Painter = nullptr;
}

int vtkSquallRepresentation::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), 1);
  return 1;
}

int vtkSquallRepresentation::RequestData(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  bool hasInput = inputs[0]->GetNumberOfInformationObjects() == 1;
  vtkDataObject* input = hasInput ? vtkDataObject::GetData(inputs[0], 0) : nullptr;
  this->Data.TakeReference(input ? input->NewInstance() : vtkImageData::New());
  if (input)
  {
    this->Data->ShallowCopy(input);
  }
  vtkBoundingBox all;
  for (vtkDataSet* part : vtkCompositeDataSet::GetDataSets(this->Data))
  {
    double bounds[6];
    part->GetBounds(bounds);
    if (auto* image = vtkImageData::SafeDownCast(part))
    {
      FindBoundsToFrame(image, bounds);
    }
    all.AddBounds(bounds);
  }
  vtkMath::UninitializeBounds(this->DataBounds);
  if (all.IsValid())
  {
    all.GetBounds(this->DataBounds);
  }
  if (vtkMath::AreBoundsInitialized(this->DataBounds))
  {
    this->OutlineSource->SetBounds(this->DataBounds);
  }
  this->OutlineSource->Update();
  this->OutlineMapper->SetInputConnection(this->OutlineSource->GetOutputPort());
  this->Mapper->SetInputDataObject(this->Data);
  this->Mapper->SetBounds(this->DataBounds);
  this->DataSize = this->Data->GetActualMemorySize();
  this->Actor->SetEnableLOD(!hasInput); // a client that has no data shows the outline
  return this->Superclass::RequestData(request, inputs, outputs);
}

int vtkSquallRepresentation::ProcessViewRequest(
  vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo)
{
  if (!this->Superclass::ProcessViewRequest(type, inInfo, outInfo))
  {
    return 0;
  }
  if (type == vtkPVView::REQUEST_UPDATE())
  {
    vtkPVRenderView::SetPiece(inInfo, this, this->Data, this->DataSize, 0);
    vtkPVRenderView::SetDeliverToClientAndRenderingProcesses(inInfo, this, false, false, 0);
    vtkPVRenderView::SetPiece(inInfo, this, this->OutlineSource->GetOutputDataObject(0), 0, 1);
    vtkPVRenderView::SetGeometryBounds(inInfo, this, this->DataBounds, this->Actor->GetMatrix());
    vtkPVRenderView::SetRequiresDistributedRendering(inInfo, this, true);
  }
  else if (type == vtkPVView::REQUEST_UPDATE_LOD())
  {
    vtkPVRenderView::SetRequiresDistributedRenderingLOD(inInfo, this, true);
  }
  else if (type == vtkPVView::REQUEST_RENDER())
  {
    this->Mapper->SetInputConnection(vtkPVRenderView::GetPieceProducer(inInfo, this, 0));
    this->OutlineMapper->SetInputConnection(vtkPVRenderView::GetPieceProducer(inInfo, this, 1));
  }
  return 1;
}

const char* vtkSquallRepresentation::GetArrayName()
{
  vtkInformation* info = this->GetInputArrayInformation(0);
  const char* name = info ? info->Get(vtkDataObject::FIELD_NAME()) : nullptr;
  return name ? name : "";
}

vtkDataArray* vtkSquallRepresentation::FindArray(vtkDataSet* data, bool& cellData, int& component)
{
  const char* name = this->GetArrayName();
  cellData = *name &&
    this->GetInputArrayInformation(0)->Get(vtkDataObject::FIELD_ASSOCIATION()) ==
      vtkDataObject::FIELD_ASSOCIATION_CELLS;
  vtkDataArray* array =
    data->GetAttributes(cellData ? vtkDataObject::CELL : vtkDataObject::POINT)->GetArray(name);
  if (!array || data->GetNumberOfPoints() == 0)
  {
    return nullptr;
  }
  vtkColorTransferFunction* color = this->Property->GetRGBTransferFunction();
  int components = array->GetNumberOfComponents();
  component = components > 1 && color->GetVectorMode() != vtkScalarsToColors::COMPONENT
    ? -1
    : std::clamp(color->GetVectorComponent(), 0, components - 1);
  return array;
}

size_t vtkSquallRepresentation::GetPoolBytes() const
{
  return static_cast<size_t>(std::max(this->MemoryBudget, 0)) << 20;
}

bool vtkSquallRepresentation::AddToView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetRenderer()->AddActor(this->Actor);
  }
  return renderView && this->Superclass::AddToView(view);
}

bool vtkSquallRepresentation::RemoveFromView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetRenderer()->RemoveActor(this->Actor);
  }
  return renderView && this->Superclass::RemoveFromView(view);
}
