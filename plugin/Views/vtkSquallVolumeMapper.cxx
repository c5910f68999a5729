#include "vtkSquallVolumeMapper.h"

#include "vtkSquallImageOverlay.h"
#include "vtkSquallTree.h"

#include <vtkActor2D.h>
#include <vtkCamera.h>
#include <vtkColorTransferFunction.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkLogger.h>
#include <vtkMath.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>
#include <vtkPiecewiseFunction.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkTimerLog.h>
#include <vtkVolume.h>
#include <vtkVolumeProperty.h>

#include "squall/render.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <string>
#include <tuple>
#include <vector>

namespace
{
constexpr int TransferSamples = 2048;
constexpr double InteractiveSeconds = 0.02; // for the ray casting in a frame
constexpr int MostReduction = 6;

// Once in a process, and only in the log: having no GPU is no fault.
void NoteFallback(const squall_render_report& report)
{
  static bool noted = false;
  if (!noted && *report.backend_note && strcmp(report.backend, "cuda") != 0)
  {
    noted = true;
    vtkLogF(INFO, "Squall draws on the CPU, since %s.", report.backend_note);
  }
}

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

struct vtkSquallVolumeMapper::vtkInternals
{
  std::unique_ptr<squall_renderer, decltype(&squall_renderer_destroy)> Renderer{
    squall_renderer_create(), squall_renderer_destroy
  };
  vtkSmartPointer<vtkSquallTree> Tree;
  vtkSquallImageOverlay Overlay;
  std::vector<unsigned char> Pixels;
  std::vector<float> Depths;
  std::vector<float> Samples = std::vector<float>(4 * static_cast<size_t>(TransferSamples));
  std::tuple<vtkMTimeType, vtkMTimeType, double, double> SampledFrom;
  double FullSeconds = 0; // that a frame at full resolution would take, by the last one
  std::string LastError;

  squall_transfer SampleTransfer(vtkVolumeProperty* property)
  {
    vtkColorTransferFunction* color = property->GetRGBTransferFunction();
    vtkPiecewiseFunction* opacity = property->GetScalarOpacity();
    // Just past the functions' ends they are constant, and past the data's ends unused.
    squall_tree_info data = squall_tree_describe(this->Tree->GetTree());
    double low = std::min(color->GetRange()[0], opacity->GetRange()[0]);
    double high = std::max(color->GetRange()[1], opacity->GetRange()[1]);
    double margin = (high - low) / 100;
    squall_transfer transfer{ low - margin, high + margin, TransferSamples, this->Samples.data(),
      property->GetScalarOpacityUnitDistance() };
    if (data.source_count == 0 && data.min <= transfer.max && data.max >= transfer.min)
    {
      transfer.min = std::max(transfer.min, data.min);
      transfer.max = std::min(transfer.max, data.max);
    }
    auto from = std::make_tuple(color->GetMTime(), opacity->GetMTime(), transfer.min, transfer.max);
    for (size_t i = 0; from != this->SampledFrom && i < TransferSamples; i++)
    {
      double value = transfer.min +
        (transfer.max - transfer.min) * static_cast<double>(i) / (TransferSamples - 1);
      color->GetTable(value, value, 1, &this->Samples[4 * i]);
      this->Samples[4 * i + 3] = static_cast<float>(opacity->GetValue(value));
    }
    this->SampledFrom = from;
    return transfer;
  }

  // With `reduction` pixels of the viewport to each side of the view's.
  squall_view MakeView(vtkRenderer* renderer, vtkVolume* volume, int reduction)
  {
    int width, height, x, y;
    renderer->GetTiledSizeAndOrigin(&width, &height, &x, &y);
    squall_view view{};
    view.width = (width + reduction - 1) / reduction;
    view.height = (height + reduction - 1) / reduction;
    vtkCamera* camera = renderer->GetActiveCamera();
    vtkMatrix4x4::Multiply4x4(volume->GetMatrix()->GetData(), this->Tree->GetMatrix(), view.model);
    vtkMatrix4x4::DeepCopy(view.view, camera->GetModelViewTransformMatrix());
    vtkMatrix4x4::DeepCopy(view.projection,
      camera->GetProjectionTransformMatrix(renderer->GetTiledAspectRatio(), -1, 1));
    if (width < 1 || height < 1 || !HasGeometry(renderer))
    {
      return view;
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
    return view;
  }
};

vtkStandardNewMacro(vtkSquallVolumeMapper);

vtkSquallVolumeMapper::vtkSquallVolumeMapper()
  : Internals(new vtkInternals)
{
}

vtkSquallVolumeMapper::~vtkSquallVolumeMapper() = default;

const char* vtkSquallVolumeMapper::GetBackendInUse()
{
  squall_renderer* renderer = this->Internals->Renderer.get();
  return renderer ? squall_renderer_report(renderer).backend : "";
}

const char* vtkSquallVolumeMapper::GetBackendNote()
{
  squall_renderer* renderer = this->Internals->Renderer.get();
  return renderer ? squall_renderer_report(renderer).backend_note : "";
}

vtkDataArray* vtkSquallVolumeMapper::FindArray(int& cellData)
{
  auto* image = vtkImageData::SafeDownCast(this->GetDataObjectInput());
  vtkDataArray* array = image && image->GetNumberOfPoints() > 0
    ? vtkAbstractMapper::GetScalars(
        image, this->ScalarMode, this->ArrayAccessMode, this->ArrayId, this->ArrayName, cellData)
    : nullptr;
  return array;
}

double* vtkSquallVolumeMapper::GetBounds()
{
  return this->Bounds;
}

// A fault that lasts is reported once, not with every frame.
void vtkSquallVolumeMapper::Report(const char* message)
{
  if (*message && this->Internals->LastError != message)
  {
    vtkErrorMacro("Cannot draw " << (this->ArrayName ? this->ArrayName : "") << ": " << message);
  }
  this->Internals->LastError = message;
}

bool vtkSquallVolumeMapper::UpdateTree(vtkVolume* volume)
{
  int cellData = 0;
  vtkDataArray* array = this->FindArray(cellData);
  if (!array)
  {
    return false;
  }
  auto* image = vtkImageData::SafeDownCast(this->GetDataObjectInput());
  vtkColorTransferFunction* color = volume->GetProperty()->GetRGBTransferFunction();
  int components = array->GetNumberOfComponents();
  int component = components > 1 && color->GetVectorMode() != vtkScalarsToColors::COMPONENT
    ? -1
    : std::clamp(color->GetVectorComponent(), 0, components - 1);
  vtkSmartPointer<vtkSquallTree>& tree = this->Internals->Tree;
  if (vtkSquallTree* attached = vtkSquallTree::Find(image, array))
  {
    tree = attached;
  }
  else if (!tree || !tree->StandsFor(image, array, component))
  {
    squall_job job{};
    tree = vtkSquallTree::Build(image, array, cellData == 1, component, &job);
    this->Report(tree->GetTree() ? "" : job.message);
  }
  return tree->GetTree() != nullptr;
}

void vtkSquallVolumeMapper::Render(vtkRenderer* renderer, vtkVolume* volume)
{
  vtkInternals& internals = *this->Internals;
  if (renderer->GetSelector() || !internals.Renderer || !this->UpdateTree(volume))
  {
    return;
  }
  squall_render_options options = squall_render_defaults();
  options.blend =
    this->BlendMode == MAXIMUM_INTENSITY_BLEND ? SQUALL_MAXIMUM_INTENSITY : SQUALL_COMPOSITE;
  options.shade = volume->GetProperty()->GetShade() != 0;
  options.backend = static_cast<squall_backend>(this->Backend);
  options.quality = this->Quality;
  options.pool_bytes = static_cast<size_t>(std::max(this->MemoryBudget, 0)) << 20;
  options.hurry = renderer->GetRenderWindow()->GetDesiredUpdateRate() >= 1;
  double wanted = std::ceil(std::sqrt(internals.FullSeconds / InteractiveSeconds));
  int reduction =
    options.hurry ? static_cast<int>(std::clamp<double>(wanted, 2, MostReduction)) : 1;

  squall_view view = internals.MakeView(renderer, volume, reduction);
  if (view.width < 1 || view.height < 1)
  {
    return;
  }
  squall_transfer transfer = internals.SampleTransfer(volume->GetProperty());
  internals.Pixels.resize(4 * static_cast<size_t>(view.width) * view.height);
  squall_job job{};
  job.user = this;
  job.warn = [](void* self, const char* message)
  { vtkWarningWithObjectMacro(static_cast<vtkSquallVolumeMapper*>(self), << message); };
  double start = vtkTimerLog::GetUniversalTime();
  squall_status status = squall_render(internals.Renderer.get(), internals.Tree->GetTree(), &view,
    &transfer, &options, internals.Pixels.data(), &job);
  this->TimeToDraw = vtkTimerLog::GetUniversalTime() - start;
  // The mean keeps the resolution from flickering between two steps.
  internals.FullSeconds =
    0.7 * internals.FullSeconds + 0.3 * this->TimeToDraw * reduction * reduction;
  this->Report(status == SQUALL_OK ? "" : job.message);
  if (status == SQUALL_OK)
  {
    NoteFallback(squall_renderer_report(internals.Renderer.get()));
    internals.Overlay.Draw(renderer, view.width, view.height,
      squall_renderer_report(internals.Renderer.get()).pixels, internals.Pixels.data());
  }
}

void vtkSquallVolumeMapper::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Internals->Overlay.ReleaseGraphicsResources(window);
}
