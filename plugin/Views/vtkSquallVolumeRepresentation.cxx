#include "vtkSquallVolumeRepresentation.h"

#include "vtkSquallTree.h"
#include "vtkSquallVolume.h"
#include "vtkSquallVolumeMapper.h"

#include <vtkBoundingBox.h>
#include <vtkCompositeDataSet.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMath.h>
#include <vtkObjectFactory.h>
#include <vtkOutlineSource.h>
#include <vtkPVRenderView.h>
#include <vtkPointData.h>
#include <vtkPolyDataMapper.h>
#include <vtkRenderer.h>
#include <vtkVolumeProperty.h>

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

vtkStandardNewMacro(vtkSquallVolumeRepresentation);

vtkSquallVolumeRepresentation::vtkSquallVolumeRepresentation()
  : Image(vtkSmartPointer<vtkImageData>::New())
{
  this->Actor = vtkSmartPointer<vtkSquallVolume>::New();
  this->Actor->SetProperty(this->Property);
  this->Actor->SetMapper(this->Mapper);
  this->Actor->SetLODMapper(this->OutlineMapper);
}

vtkSquallVolumeRepresentation::~vtkSquallVolumeRepresentation() = default;

int vtkSquallVolumeRepresentation::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), 1);
  return 1;
}

int vtkSquallVolumeRepresentation::RequestData(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  this->Image = vtkSmartPointer<vtkImageData>::New();
  vtkMath::UninitializeBounds(this->DataBounds);
  bool hasInput = inputs[0]->GetNumberOfInformationObjects() == 1;
  auto parts =
    vtkCompositeDataSet::GetDataSets(hasInput ? vtkDataObject::GetData(inputs[0], 0) : nullptr);
  if (parts.size() == 1 && vtkImageData::SafeDownCast(parts[0]))
  {
    this->Image->ShallowCopy(parts[0]);
    FindBoundsToFrame(this->Image, this->DataBounds);
  }
  else if (!parts.empty())
  {
    vtkErrorMacro("Squall Volume draws one vtkImageData. Apply Resample To Image first.");
  }
  if (vtkMath::AreBoundsInitialized(this->DataBounds))
  {
    this->OutlineSource->SetBounds(this->DataBounds);
  }
  this->OutlineSource->Update();
  this->OutlineMapper->SetInputConnection(this->OutlineSource->GetOutputPort());
  this->Mapper->SetInputData(this->Image);
  this->Mapper->SetBounds(this->DataBounds);
  this->DataSize = this->Image->GetActualMemorySize();
  this->Actor->SetEnableLOD(!hasInput); // a client that has no data shows the outline
  return this->Superclass::RequestData(request, inputs, outputs);
}

int vtkSquallVolumeRepresentation::ProcessViewRequest(
  vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo)
{
  if (!this->Superclass::ProcessViewRequest(type, inInfo, outInfo))
  {
    return 0;
  }
  if (type == vtkPVView::REQUEST_UPDATE())
  {
    vtkPVRenderView::SetPiece(inInfo, this, this->Image, this->DataSize, 0);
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
    this->SelectArray();
  }
  return 1;
}

void vtkSquallVolumeRepresentation::SelectArray()
{
  vtkInformation* info = this->GetInputArrayInformation(0);
  const char* name = info ? info->Get(vtkDataObject::FIELD_NAME()) : nullptr;
  this->Mapper->SelectScalarArray(name ? name : "");
  this->Mapper->SetScalarMode(
    name && info->Get(vtkDataObject::FIELD_ASSOCIATION()) == vtkDataObject::FIELD_ASSOCIATION_CELLS
      ? VTK_SCALAR_MODE_USE_CELL_FIELD_DATA
      : VTK_SCALAR_MODE_USE_POINT_FIELD_DATA);
}

bool vtkSquallVolumeRepresentation::AddToView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetRenderer()->AddActor(this->Actor);
  }
  return renderView && this->Superclass::AddToView(view);
}

bool vtkSquallVolumeRepresentation::RemoveFromView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  if (renderView)
  {
    renderView->GetRenderer()->RemoveActor(this->Actor);
  }
  return renderView && this->Superclass::RemoveFromView(view);
}

void vtkSquallVolumeRepresentation::SetBlendMode(int mode)
{
  this->Mapper->SetBlendMode(mode);
}

void vtkSquallVolumeRepresentation::SetShade(bool shade)
{
  this->Property->SetShade(shade);
}

void vtkSquallVolumeRepresentation::SetQuality(double quality)
{
  this->Mapper->SetQuality(quality);
}

void vtkSquallVolumeRepresentation::SetMemoryBudget(int mebibytes)
{
  this->Mapper->SetMemoryBudget(mebibytes);
}

void vtkSquallVolumeRepresentation::SetBackend(int backend)
{
  this->Mapper->SetBackend(backend);
}

const char* vtkSquallVolumeRepresentation::GetBackendInUse()
{
  return this->Mapper->GetBackendInUse();
}

const char* vtkSquallVolumeRepresentation::GetBackendNote()
{
  return this->Mapper->GetBackendNote();
}
