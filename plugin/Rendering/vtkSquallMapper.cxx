#include "vtkSquallMapper.h"

#include "vtkSquallRepresentation.h"
#include "vtkSquallScene.h"

#include <vtkActor2D.h>
#include <vtkCamera.h>
#include <vtkInformation.h>
#include <vtkMath.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkTimerLog.h>
#include <vtkVolume.h>
#include <vtkVolumeProperty.h>

#include <algorithm>
#include <cmath>

namespace
{
constexpr double InteractiveSeconds = 0.02; // for the painting in a frame
constexpr int MostReduction = 6;

bool HasGeometry(vtkRenderer* renderer)
{
  vtkCollectionSimpleIterator iterator;
  vtkPropCollection* props = renderer->GetViewProps();
  props->InitTraversal(iterator);
  while (vtkProp* prop = props->GetNextProp(iterator))
  {
    // Each display has a visible actor for its selection, which is mostly empty.
    bool empty = prop->GetVisibility() && prop->IsA("vtkPVLODActor") && prop->GetBounds() &&
      !vtkMath::AreBoundsInitialized(prop->GetBounds());
    if (prop->GetVisibility() && !empty && !vtkVolume::SafeDownCast(prop) &&
      !vtkActor2D::SafeDownCast(prop))
    {
      return true;
    }
  }
  return false;
}
}

vtkStandardNewMacro(vtkSquallMapper);

int vtkSquallMapper::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

// With `reduction` pixels of the viewport to each side of the view's.
void vtkSquallMapper::MakeView(
  vtkRenderer* renderer, vtkVolume* volume, int reduction, vtkSquallFrame& frame)
{
  int width, height, x, y;
  renderer->GetTiledSizeAndOrigin(&width, &height, &x, &y);
  squall_view& view = frame.View;
  view.width = (width + reduction - 1) / reduction;
  view.height = (height + reduction - 1) / reduction;
  vtkCamera* camera = renderer->GetActiveCamera();
  vtkMatrix4x4::DeepCopy(view.model, volume->GetMatrix());
  if (frame.Matrix)
  {
    vtkMatrix4x4::Multiply4x4(view.model, frame.Matrix, view.model);
  }
  vtkMatrix4x4::DeepCopy(view.view, camera->GetModelViewTransformMatrix());
  vtkMatrix4x4::DeepCopy(
    view.projection, camera->GetProjectionTransformMatrix(renderer->GetTiledAspectRatio(), -1, 1));
  if (width < 1 || height < 1 || !HasGeometry(renderer))
  {
    return;
  }
  this->Depths.resize(static_cast<size_t>(width) * height);
  float* depths = this->Depths.data();
  renderer->GetRenderWindow()->GetZbufferData(x, y, x + width - 1, y + height - 1, depths);
  for (int64_t row = 0; reduction > 1 && row < view.height; row++)
  {
    const float* line = depths + (2 * row + 1) * height / (2 * int64_t{ view.height }) * width;
    for (int64_t column = 0; column < view.width; column++)
    {
      depths[row * view.width + column] =
        line[(2 * column + 1) * width / (2 * int64_t{ view.width })];
    }
  }
  view.depth = depths;
}

void vtkSquallMapper::Draw(vtkRenderer* renderer, vtkVolume* volume, vtkSquallFrame& frame)
{
  double wanted = std::ceil(std::sqrt(this->FullSeconds / InteractiveSeconds));
  int reduction = frame.Hurry ? static_cast<int>(std::clamp<double>(wanted, 2, MostReduction)) : 1;
  this->MakeView(renderer, volume, reduction, frame);
  if (frame.View.width < 1 || frame.View.height < 1)
  {
    return;
  }
  vtkVolumeProperty* property = volume->GetProperty();
  frame.Transfer = this->Transfer.Sample(property->GetRGBTransferFunction(),
    property->GetScalarOpacity(), frame.Range, vtkSquallTransfer::Everything,
    this->Painter->Opacity, property->GetScalarOpacityUnitDistance());
  this->Painter->Clip(frame);
  this->Pixels.resize(4 * static_cast<size_t>(frame.View.width) * frame.View.height);
  frame.Pixels = this->Pixels.data();
  double start = vtkTimerLog::GetUniversalTime();
  bool painted = this->Painter->Paint(frame);
  this->TimeToDraw = vtkTimerLog::GetUniversalTime() - start;
  // The mean keeps the resolution from flickering between two steps.
  this->FullSeconds = 0.7 * this->FullSeconds + 0.3 * this->TimeToDraw * reduction * reduction;
  if (painted)
  {
    frame.Job.message[0] = 0;
    this->Overlay.Draw(renderer, frame.View.width, frame.View.height, frame.Outline, frame.Pixels);
  }
}

void vtkSquallMapper::Render(vtkRenderer* renderer, vtkVolume* volume)
{
  if (renderer->GetSelector() || !this->Painter)
  {
    return;
  }
  vtkSquallFrame frame;
  frame.Data = this->GetDataObjectInput();
  frame.Hurry = renderer->GetRenderWindow()->GetDesiredUpdateRate() >= 1;
  frame.Job = vtkSquallScene::JobOf(this->Painter);
  if (this->Painter->Prepare(frame))
  {
    this->Draw(renderer, volume, frame);
  }
  // A fault that lasts is reported once, not with every frame.
  if (*frame.Job.message && this->LastError != frame.Job.message)
  {
    vtkErrorWithObjectMacro(
      this->Painter, "Cannot draw " << this->Painter->GetArrayName() << ": " << frame.Job.message);
  }
  this->LastError = frame.Job.message;
}

void vtkSquallMapper::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Overlay.ReleaseGraphicsResources(window);
}
