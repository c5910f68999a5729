#include "vtkSquallMapper.h"

#include "render/interleave.h"
#include "render/resolution.h"
#include "vtkSquallDepths.h"
#include "vtkSquallDrawing.h"
#include "vtkSquallFigureProp.h"
#include "vtkSquallImageOverlay.h"
#include "vtkSquallShown.h"
#include "vtkSquallTranslucentLayer.h"
#include "vtkSquallTree.h"
#include "vtkSquallUtilities.h"

#include <vtkActor.h>
#include <vtkActor2D.h>
#include <vtkBoundingBox.h>
#include <vtkCamera.h>
#include <vtkColorTransferFunction.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkLinearTransform.h>
#include <vtkMath.h>
#include <vtkMatrix4x4.h>
#include <vtkPlaneCollection.h>
#include <vtkPointData.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkTimerLog.h>
#include <vtkVolume.h>
#include <vtkVolumeProperty.h>

#include <algorithm>
#include <vector>

namespace
{
// Reading the depths takes time, so it is done only if something in the scene may have left any.
bool HasGeometry(vtkRenderer* renderer)
{
  vtkCollectionSimpleIterator iterator;
  vtkPropCollection* props = renderer->GetViewProps();
  props->InitTraversal(iterator);
  while (vtkProp* prop = props->GetNextProp(iterator))
  {
    // ParaView gives each display a visible actor for its selection, which is mostly empty.
    bool empty = prop->GetVisibility() && vtkActor::SafeDownCast(prop) && prop->GetBounds() &&
      !vtkMath::AreBoundsInitialized(prop->GetBounds());
    if (prop->GetVisibility() && !empty && !vtkVolume::SafeDownCast(prop) &&
      !vtkActor2D::SafeDownCast(prop) && !vtkSquallFigureProp::SafeDownCast(prop))
    {
      return true;
    }
  }
  return false;
}

// Finds the storms of the first radar field. If any array is not radar, it takes the whole image.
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

// `sign` is 1 to keep the side that the normal points to, and -1 for the other. The offset comes
// from the plane's value, since ParaView's planes have an offset besides their origin.
void ClipToPlane(vtkPlane* plane, double sign, squall_view& view)
{
  double* equation = view.clips[view.clip_count++];
  plane->GetNormal(equation);
  vtkMath::MultiplyScalar(equation, sign);
  equation[3] = sign * plane->FunctionValue(0, 0, 0);
}
}

struct vtkSquallMapper::vtkInternals
{
  vtkSquallImageOverlay Overlay;
  vtkSquallTranslucentLayer Translucent;
  std::vector<unsigned char> Pixels, FrontPixels;
  vtkSquallDepths Depths;
  vtkSquallTransfer Transfer, OpacityTransfer;
  sq_resolution Resolution{};
  bool Reduced = false; // The last picture had fewer pixels than the viewport.
  vtkTimeStamp BoundsTime;
  std::string LastError;
};

vtkSquallMapper::vtkSquallMapper()
  : Internals(new vtkInternals)
{
}

vtkSquallMapper::~vtkSquallMapper() = default;

int vtkSquallMapper::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

void vtkSquallMapper::ComputeBounds(vtkDataObject* data, double bounds[6])
{
  vtkBoundingBox all;
  for (vtkDataSet* part : vtkCompositeDataSet::GetDataSets(data))
  {
    part->GetBounds(bounds);
    if (auto* image = vtkImageData::SafeDownCast(part))
    {
      FindBoundsToFrame(image, bounds);
    }
    all.AddBounds(bounds);
  }
  vtkMath::UninitializeBounds(bounds);
  if (all.IsValid())
  {
    all.GetBounds(bounds);
  }
}

double* vtkSquallMapper::GetBounds()
{
  if (this->UseCustomBounds)
  {
    return this->CustomBounds;
  }
  vtkDataObject* data = nullptr;
  if (this->GetNumberOfInputConnections(0) > 0)
  {
    this->Update();
    data = this->GetDataObjectInput();
  }
  if (!data || std::max(data->GetMTime(), this->GetMTime()) > this->Internals->BoundsTime)
  {
    ComputeBounds(data, this->Bounds);
    this->Internals->BoundsTime.Modified();
  }
  return this->Bounds;
}

vtkSquallMapper::Scalars vtkSquallMapper::FindScalars(
  vtkDataSet* data, const vtkSquallDrawing& drawing)
{
  int association = 0; // This becomes 0 for point data, 1 for cell data, and 2 for field data.
  vtkDataArray* array = GetScalars(
    data, this->ScalarMode, this->ArrayAccessMode, this->ArrayId, this->ArrayName, association);
  if (!array || association > 1 || data->GetNumberOfPoints() == 0)
  {
    return {};
  }
  vtkColorTransferFunction* color = drawing.Property->GetRGBTransferFunction();
  int components = array->GetNumberOfComponents();
  bool magnitude = components > 1 && color->GetVectorMode() != vtkScalarsToColors::COMPONENT;
  return { array, association == 1,
    magnitude ? -1 : std::clamp(color->GetVectorComponent(), 0, components - 1) };
}

vtkDataArray* vtkSquallMapper::FindOpacityArray(
  vtkDataSet* data, const Scalars& scalars, vtkSquallDrawing& drawing)
{
  if (!this->OpacityArrayFunction || this->OpacityArray.empty() || this->OpacityArray == "None")
  {
    return nullptr;
  }
  vtkDataArray* array =
    data->GetAttributes(scalars.OnCells ? vtkDataObject::CELL : vtkDataObject::POINT)
      ->GetArray(this->OpacityArray.c_str());
  if (!array)
  {
    snprintf(drawing.Job.message, sizeof drawing.Job.message,
      "there is no %s beside it, for the opacity.", this->OpacityArray.c_str());
  }
  return array == scalars.Array ? nullptr : array;
}

void vtkSquallMapper::SampleOpacity(const double* range, vtkSquallDrawing& drawing)
{
  using Range = vtkSquallTransfer::Range;
  const double* shown = this->OpacityRange;
  drawing.Opacity = this->Internals->OpacityTransfer.Sample(nullptr, this->OpacityArrayFunction,
    range ? Range{ range[0], range[1] } : vtkSquallTransfer::Everything,
    shown[0] < shown[1] ? Range{ shown[0], shown[1] } : vtkSquallTransfer::Everything,
    this->Opacity, drawing.UnitDistance);
}

// One pixel of the view covers `reduction` pixels of the viewport along each side.
void vtkSquallMapper::MakeView(
  vtkRenderer* renderer, vtkVolume* volume, int reduction, vtkSquallDrawing& drawing)
{
  int width, height, x, y;
  renderer->GetTiledSizeAndOrigin(&width, &height, &x, &y);
  squall_view& view = drawing.View;
  view.width = (width + reduction - 1) / reduction;
  view.height = (height + reduction - 1) / reduction;
  const sq_sheet sheet = vtkSquallDrawing::SheetOf(renderer, false);
  for (int axis = 0; axis < 2; axis++)
  {
    drawing.Whole[axis] = (sheet.whole[axis] + reduction - 1) / reduction;
    drawing.Offset[axis] = sheet.offset[axis] / reduction;
  }
  vtkCamera* camera = renderer->GetActiveCamera();
  vtkMatrix4x4::DeepCopy(view.model, volume->GetMatrix());
  if (drawing.Matrix)
  {
    vtkMatrix4x4::Multiply4x4(view.model, drawing.Matrix, view.model);
  }
  vtkMatrix4x4::DeepCopy(view.view, camera->GetModelViewTransformMatrix());
  vtkMatrix4x4::DeepCopy(
    view.projection, camera->GetProjectionTransformMatrix(renderer->GetTiledAspectRatio(), -1, 1));
  if (width < 1 || height < 1 || drawing.IsFlat() || !HasGeometry(renderer))
  {
    return;
  }
  view.depth = this->Internals->Depths.Read(renderer, view.width, view.height);
}

bool vtkSquallMapper::AddClips(vtkVolume* volume, vtkSquallDrawing& drawing)
{
  const int boxes = (this->ClipBox != nullptr) + this->Cropping;
  if (6 * boxes + (this->ClipPlane != nullptr) + this->GetNumberOfClippingPlanes() >
    SQUALL_MOST_CLIPS)
  {
    snprintf(drawing.Job.message, sizeof drawing.Job.message,
      "there may be at most %d clipping planes, and a box counts as 6.", SQUALL_MOST_CLIPS);
    return false;
  }
  vtkNew<vtkMatrix4x4> matrix;
  if (this->ClipBox)
  {
    auto* transform = vtkLinearTransform::SafeDownCast(this->ClipBox->GetTransform());
    ClipToBox(
      this->ClipBox->GetBounds(), transform ? transform->GetMatrix() : matrix.Get(), drawing.View);
  }
  if (this->ClipPlane)
  {
    ClipToPlane(this->ClipPlane, -1, drawing.View);
  }
  for (int i = 0; i < this->GetNumberOfClippingPlanes(); i++)
  {
    ClipToPlane(this->ClippingPlanes->GetItem(i), 1, drawing.View);
  }
  if (this->Cropping)
  {
    vtkMatrix4x4::Invert(volume->GetMatrix(), matrix);
    ClipToBox(this->CroppingRegionPlanes, matrix, drawing.View);
  }
  return true;
}

// The volume is drawn once more, as far as the nearest translucent surface.
bool vtkSquallMapper::MixTranslucent(vtkRenderer* renderer, vtkSquallDrawing& drawing)
{
  vtkSquallTranslucentLayer& layer = this->Internals->Translucent;
  if (!drawing.MixesTranslucent ||
    !layer.Capture(renderer, drawing.View.width, drawing.View.height))
  {
    return true;
  }
  const size_t count = layer.Depths.size();
  sq_front_depths(drawing.View.depth, count, layer.Depths.data(), layer.Colors.data());
  this->Internals->FrontPixels.resize(4 * count);
  vtkSquallDrawing front = drawing;
  front.FrontOnly = true;
  front.View.depth = layer.Depths.data();
  front.Pixels = this->Internals->FrontPixels.data();
  if (!this->Draw(front))
  {
    drawing.Job = front.Job;
    return false;
  }
  sq_interleave(front.Pixels, layer.Colors.data(), count, drawing.Pixels);
  return true;
}

// Sets the drawing's view and its transfer function. Returns false if there is nothing to draw.
bool vtkSquallMapper::Compose(
  vtkRenderer* renderer, vtkVolume* volume, int reduction, vtkSquallDrawing& drawing)
{
  this->MakeView(renderer, volume, reduction, drawing);
  if (drawing.View.width < 1 || drawing.View.height < 1 || !this->AddClips(volume, drawing))
  {
    return false;
  }
  vtkColorTransferFunction* colors = drawing.Property->GetRGBTransferFunction();
  drawing.Transfer = drawing.IsFlat()
    ? this->Internals->Transfer.SampleColors(colors, this->Opacity)
    : this->Internals->Transfer.Sample(colors, drawing.Property->GetScalarOpacity(), drawing.Range,
        vtkSquallTransfer::Everything, this->Opacity, drawing.UnitDistance);
  return true;
}

void vtkSquallMapper::DrawAndBlend(
  vtkRenderer* renderer, vtkVolume* volume, vtkSquallDrawing& drawing)
{
  vtkInternals& internals = *this->Internals;
  const squall_view& view = drawing.View;
  const int reduction =
    sq_resolution_reduction(&internals.Resolution, drawing.Moving && !drawing.IsFlat());
  if (!this->Compose(renderer, volume, reduction, drawing))
  {
    return;
  }
  internals.Reduced = reduction > 1;
  internals.Pixels.resize(4 * static_cast<size_t>(view.width) * view.height);
  drawing.Pixels = internals.Pixels.data();
  const double start = vtkTimerLog::GetUniversalTime();
  const bool drawn = this->Draw(drawing) && this->MixTranslucent(renderer, drawing);
  this->TimeToDraw = vtkTimerLog::GetUniversalTime() - start;
  internals.Resolution.on_device = drawing.OnDevice;
  if (!drawing.DrawnEarlier)
  {
    sq_resolution_record(&internals.Resolution, reduction, this->TimeToDraw);
  }
  if (drawn)
  {
    drawing.Job.message[0] = 0;
    internals.Overlay.Behind = drawing.PlanView != nullptr;
    internals.Overlay.Draw(renderer, view.width, view.height, drawing.Outline, drawing.Pixels);
    vtkSquallShown* shown = vtkSquallShown::Of(renderer);
    (drawing.PlanView ? shown->Flat : shown->Solid) = { volume,
      this->ArrayName ? this->ArrayName : "", drawing };
  }
}

// A picture that is sharp already is never blurred for the sake of a quick answer.
void vtkSquallMapper::DrawOrRefine(
  vtkRenderer* renderer, vtkVolume* volume, vtkSquallDrawing& drawing)
{
  vtkSquallRefinement offer;
  if (!drawing.Moving && drawing.CanDrawLater && this->Internals->Reduced)
  {
    renderer->GetRenderWindow()->InvokeEvent(vtkSquallRefinement::OfferEvent, &offer);
  }
  if (!offer.Accepted)
  {
    this->DrawAndBlend(renderer, volume, drawing);
    return;
  }
  vtkSquallDrawing finished = drawing;
  finished.Later = offer.Accepted;
  drawing.Moving = true;
  this->DrawAndBlend(renderer, volume, drawing);
  if (!this->Compose(renderer, volume, 1, finished) || !this->Draw(finished))
  {
    *offer.Accepted = vtkSquallRefinement::Ready; // The next frame then draws it in the usual way.
  }
}

void vtkSquallMapper::Render(vtkRenderer* renderer, vtkVolume* volume)
{
  if (renderer->GetSelector())
  {
    return;
  }
  vtkSquallDrawing drawing;
  drawing.Data = this->GetDataObjectInput();
  drawing.Scene = vtkSquallScene::Find(drawing.Data, nullptr);
  drawing.Property = volume->GetProperty();
  drawing.UnitDistance = drawing.Property->GetScalarOpacityUnitDistance();
  drawing.Moving = renderer->GetRenderWindow()->GetDesiredUpdateRate() >= 1;
  drawing.Job = vtkSquallUtilities::JobOf(this);
  if (this->Prepare(drawing))
  {
    this->DrawOrRefine(renderer, volume, drawing);
  }
  // A fault that lasts is reported once, and not with every frame.
  if (*drawing.Job.message && this->Internals->LastError != drawing.Job.message)
  {
    const char* name = this->ArrayName && *this->ArrayName ? this->ArrayName : "the scalars";
    vtkErrorMacro("Cannot draw " << name << ": " << drawing.Job.message);
  }
  this->Internals->LastError = drawing.Job.message;
}

void vtkSquallMapper::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Internals->Depths.ReleaseGraphicsResources(window);
  this->Internals->Overlay.ReleaseGraphicsResources(window);
  this->Internals->Translucent.ReleaseGraphicsResources(window);
}

void vtkSquallMapper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "MemoryBudget: " << this->MemoryBudget << "\n";
  os << indent << "Opacity: " << this->Opacity << "\n";
  os << indent << "OpacityArray: " << this->OpacityArray << "\n";
  os << indent << "OpacityArrayFunction: " << this->OpacityArrayFunction.Get() << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "OpacityRange", this->OpacityRange, 2);
  os << indent << "ClipBox: " << this->ClipBox.Get() << "\n";
  os << indent << "ClipPlane: " << this->ClipPlane.Get() << "\n";
  os << indent << "Cropping: " << this->Cropping << "\n";
  vtkSquallUtilities::PrintVector(
    os, indent, "CroppingRegionPlanes", this->CroppingRegionPlanes, 6);
  os << indent << "UseCustomBounds: " << this->UseCustomBounds << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "CustomBounds", this->CustomBounds, 6);
}
