#include "vtkSquallRepresentation.h"

#include "vtkSquallMapper.h"
#include "vtkSquallTree.h"
#include "vtkSquallVolume.h"

#include <vtkBoundingBox.h>
#include <vtkBox.h>
#include <vtkColorTransferFunction.h>
#include <vtkCompositeDataSet.h>
#include <vtkExtentTranslator.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkLinearTransform.h>
#include <vtkMath.h>
#include <vtkMatrix4x4.h>
#include <vtkOutlineSource.h>
#include <vtkPVRenderView.h>
#include <vtkPiecewiseFunction.h>
#include <vtkPlane.h>
#include <vtkPointData.h>
#include <vtkPolyDataMapper.h>
#include <vtkRenderer.h>
#include <vtkStreamingDemandDrivenPipeline.h>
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

// `matrix` leads from the world to the box's space.
void ClipToBox(const double box[6], vtkMatrix4x4* matrix, squall_view& view)
{
  int first = view.clip_count;
  squall_view_clip_to_box(&view, box);
  double transposed[16];
  vtkMatrix4x4::Transpose(matrix->GetData(), transposed);
  for (int k = first; k < view.clip_count; k++)
  {
    vtkMatrix4x4::MultiplyPoint(transposed, view.clips[k], view.clips[k]);
  }
}
}

vtkSquallRepresentation::vtkSquallRepresentation()
  : Data(vtkSmartPointer<vtkImageData>::New())
  , OpacityTransfer(new vtkSquallTransfer)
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
  this->FindRegion(hasInput ? inputs[0]->GetInformationObject(0) : nullptr);
  // The compositor crops each rank's picture to these bounds, and sorts the ranks by them.
  this->Mapper->SetBounds(this->Region.empty() ? this->DataBounds : this->ClosedRegion.data());
  this->DataSize = this->Data->GetActualMemorySize();
  this->Actor->SetEnableLOD(!hasInput); // a client that has no data shows the outline
  return this->Superclass::RequestData(request, inputs, outputs);
}

// A tree reaches past a rank's piece of the image, so each rank keeps to the piece's own sides.
void vtkSquallRepresentation::FindRegion(vtkInformation* input)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  auto* image = vtkImageData::SafeDownCast(this->Data);
  this->Region.clear();
  if (!input || !image || image->GetNumberOfPoints() == 0 ||
    input->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()) < 2 || !input->Has(Pipeline::WHOLE_EXTENT()))
  {
    return;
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
  this->ClosedRegion.assign(piece->GetBounds(), piece->GetBounds() + 6);
  this->Region = this->ClosedRegion;
  for (int i = 0; i < image->GetPointData()->GetNumberOfArrays(); i++)
  {
    double values[6];
    vtkSquallTree* tree = vtkSquallTree::Find(image, image->GetPointData()->GetArray(i));
    tree ? tree->GetValueBounds(values) : piece->GetBounds(values);
    for (int side = 0; side < 6; side++)
    {
      double& closed = this->ClosedRegion[side];
      if (own[side] == whole[side])
      {
        closed = side % 2 ? std::max(closed, values[side]) : std::min(closed, values[side]);
        this->Region[side] = side % 2 ? 1e20 : -1e20;
      }
    }
  }
}

void vtkSquallRepresentation::SetClipBox(vtkImplicitFunction* box)
{
  this->ClipBox = vtkBox::SafeDownCast(box);
}

void vtkSquallRepresentation::SetClipPlane(vtkImplicitFunction* plane)
{
  this->ClipPlane = vtkPlane::SafeDownCast(plane);
}

void vtkSquallRepresentation::Clip(vtkSquallFrame& frame)
{
  squall_view& view = frame.View;
  vtkNew<vtkMatrix4x4> matrix;
  if (this->ClipBox)
  {
    auto* transform = vtkLinearTransform::SafeDownCast(this->ClipBox->GetTransform());
    ClipToBox(this->ClipBox->GetBounds(), transform ? transform->GetMatrix() : matrix.Get(), view);
  }
  if (this->ClipPlane)
  {
    // By its values, since ParaView's plane has an offset of its own.
    double* plane = view.clips[view.clip_count++];
    this->ClipPlane->GetNormal(plane);
    vtkMath::MultiplyScalar(plane, -1);
    plane[3] = -this->ClipPlane->FunctionValue(0, 0, 0);
  }
  if (!this->Region.empty())
  {
    vtkMatrix4x4::Invert(this->Actor->GetMatrix(), matrix);
    ClipToBox(this->Region.data(), matrix, view);
  }
}

void vtkSquallRepresentation::SetOpacityArrayFunction(vtkPiecewiseFunction* function)
{
  this->OpacityArrayFunction = function;
}

vtkDataArray* vtkSquallRepresentation::FindOpacityArray(
  vtkDataSet* data, bool cellData, vtkSquallFrame& frame)
{
  if (!this->OpacityArrayFunction || this->OpacityArray.empty() || this->OpacityArray == "None" ||
    this->OpacityArray == this->GetArrayName())
  {
    return nullptr;
  }
  vtkDataArray* array = data->GetAttributes(cellData ? vtkDataObject::CELL : vtkDataObject::POINT)
                          ->GetArray(this->OpacityArray.c_str());
  if (!array)
  {
    snprintf(frame.Job.message, sizeof frame.Job.message,
      "there is no %s beside it, for the opacity.", this->OpacityArray.c_str());
  }
  return array;
}

void vtkSquallRepresentation::SampleOpacity(const double* range, vtkSquallFrame& frame)
{
  const double* shown = this->OpacityRange;
  frame.Opacity = this->OpacityTransfer->Sample(nullptr, this->OpacityArrayFunction,
    range ? vtkSquallTransfer::Range{ range[0], range[1] } : vtkSquallTransfer::Everything,
    shown[0] < shown[1] ? vtkSquallTransfer::Range{ shown[0], shown[1] }
                        : vtkSquallTransfer::Everything,
    this->Opacity, this->Property->GetScalarOpacityUnitDistance());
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
