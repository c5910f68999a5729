#include "vtkSquallRepresentation.h"

#include "render/rank_region.h"
#include "vtkSquallTree.h"
#include "vtkSquallVolume.h"

#include <vtkBoundingBox.h>
#include <vtkExtentTranslator.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMath.h>
#include <vtkOutlineSource.h>
#include <vtkPVRenderView.h>
#include <vtkPointData.h>
#include <vtkPolyDataMapper.h>
#include <vtkRenderer.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkVolumeProperty.h>

#include <algorithm>

vtkSquallRepresentation::vtkSquallRepresentation(vtkSquallMapper* mapper)
  : Mapper(mapper)
  , Data(vtkSmartPointer<vtkImageData>::New())
{
  this->Mapper->UseCustomBoundsOn();
  this->Actor = vtkSmartPointer<vtkSquallVolume>::New();
  this->Actor->SetProperty(this->Property);
  this->Actor->SetMapper(this->Mapper);
  this->Actor->SetLODMapper(this->OutlineMapper);
}

vtkSquallRepresentation::~vtkSquallRepresentation() = default;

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
  vtkSquallMapper::ComputeBounds(this->Data, this->DataBounds);
  if (vtkMath::AreBoundsInitialized(this->DataBounds))
  {
    this->OutlineSource->SetBounds(this->DataBounds);
  }
  this->OutlineSource->Update();
  this->OutlineMapper->SetInputConnection(this->OutlineSource->GetOutputPort());
  this->Mapper->SetInputDataObject(this->Data);
  double clip[6] = {}, bounds[6];
  std::copy_n(this->DataBounds, 6, bounds);
  this->Mapper->SetCropping(FindRegion(hasInput ? inputs[0]->GetInformationObject(0) : nullptr,
    vtkImageData::SafeDownCast(this->Data), clip, bounds));
  this->Mapper->SetCroppingRegionPlanes(clip);
  this->Mapper->SetCustomBounds(bounds);
  this->DataSize = this->Data->GetActualMemorySize();
  this->Actor->SetEnableLOD(!hasInput); // The outline is the low level of detail.
  return this->Superclass::RequestData(request, inputs, outputs);
}

bool vtkSquallRepresentation::FindRegion(
  vtkInformation* input, vtkImageData* image, double clip[6], double bounds[6])
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  if (!input || !image || image->GetNumberOfPoints() == 0 ||
    input->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()) < 2 || !input->Has(Pipeline::WHOLE_EXTENT()))
  {
    return false;
  }
  int *whole = input->Get(Pipeline::WHOLE_EXTENT()), own[6];
  std::copy_n(image->GetExtent(), 6, own);
  if (image->GetCellGhostArray())
  {
    vtkNew<vtkExtentTranslator>()->PieceToExtentThreadSafe(
      input->Get(Pipeline::UPDATE_PIECE_NUMBER()), input->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()),
      0, whole, own, vtkExtentTranslator::BLOCK_MODE, 0);
  }
  vtkNew<vtkImageData> piece;
  piece->CopyStructure(image);
  piece->SetExtent(own);
  vtkBoundingBox all(piece->GetBounds());
  double values[6];
  for (int i = 0; i < image->GetPointData()->GetNumberOfArrays(); i++)
  {
    if (vtkSquallTree* tree = vtkSquallTree::Find(image, image->GetPointData()->GetArray(i)))
    {
      tree->GetValueBounds(values);
      all.AddBounds(values);
    }
  }
  all.GetBounds(values);
  const sq_rank_region region = sq_rank_region_of(own, whole, piece->GetBounds(), values);
  std::copy_n(region.clip, 6, clip);
  std::copy_n(region.bounds, 6, bounds);
  return true;
}

int vtkSquallRepresentation::ProcessViewRequest(
  vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo)
{
  if (!this->Superclass::ProcessViewRequest(type, inInfo, outInfo))
  {
    return 0;
  }
  // Only radar reaches past its bounds.
  const bool isRadar = this->Data->GetFieldData()->HasArray("Frame");
  static_cast<vtkSquallVolume*>(this->Actor.Get())
    ->SetInFrame(isRadar && type == vtkPVView::REQUEST_RENDER());
  if (type == vtkPVView::REQUEST_UPDATE())
  {
    vtkPVRenderView::SetPiece(inInfo, this, this->Data, this->DataSize, 0);
    vtkPVRenderView::SetDeliverToClientAndRenderingProcesses(inInfo, this, false, false, 0);
    vtkPVRenderView::SetPiece(inInfo, this, this->OutlineSource->GetOutputDataObject(0), 0, 1);
    vtkPVRenderView::SetGeometryBounds(
      inInfo, this, this->Mapper->GetBounds(), this->Actor->GetMatrix());
    vtkPVRenderView::SetRequiresDistributedRendering(inInfo, this, true);
    outInfo->Set(vtkPVRenderView::NEED_ORDERED_COMPOSITING(), 1);
    vtkPVRenderView::SetOrderedCompositingConfiguration(
      inInfo, this, vtkPVRenderView::USE_BOUNDS_FOR_REDISTRIBUTION);
  }
  else if (type == vtkPVView::REQUEST_UPDATE_LOD())
  {
    vtkPVRenderView::SetRequiresDistributedRenderingLOD(inInfo, this, true);
  }
  else if (type == vtkPVView::REQUEST_RENDER())
  {
    this->SelectArray();
    this->Mapper->SetInputConnection(vtkPVRenderView::GetPieceProducer(inInfo, this, 0));
    this->OutlineMapper->SetInputConnection(vtkPVRenderView::GetPieceProducer(inInfo, this, 1));
  }
  return 1;
}

void vtkSquallRepresentation::SelectArray()
{
  vtkInformation* info = this->GetInputArrayInformation(0);
  const char* name = info->Get(vtkDataObject::FIELD_NAME());
  const bool onCells =
    info->Get(vtkDataObject::FIELD_ASSOCIATION()) == vtkDataObject::FIELD_ASSOCIATION_CELLS;
  this->Mapper->SetScalarMode(
    onCells ? VTK_SCALAR_MODE_USE_CELL_FIELD_DATA : VTK_SCALAR_MODE_USE_POINT_FIELD_DATA);
  this->Mapper->SelectScalarArray(name ? name : "");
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

void vtkSquallRepresentation::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Mapper:\n";
  this->Mapper->PrintSelf(os, indent.GetNextIndent());
}
