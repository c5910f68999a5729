#include "vtkSquallSplatsRepresentation.h"

#include "vtkSquallMapper.h"
#include "vtkSquallTree.h"

#include <vtkCellCenters.h>
#include <vtkCompositeDataSet.h>
#include <vtkDiscretizableColorTransferFunction.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkMath.h>
#include <vtkObjectFactory.h>
#include <vtkSphere.h>
#include <vtkUnsignedCharArray.h>
#include <vtkVolumeProperty.h>

#include "squall/palette.h"
#include "squall/splats.h"

#include <algorithm>

namespace
{
// Hidden cells and points are left out, and so are the copies of another process's.
void AppendPoints(vtkDataSet* data, vtkDataArray* array, bool cellData, int component,
  std::vector<double>& positions, std::vector<double>& values)
{
  vtkNew<vtkDoubleArray> centres;
  if (cellData)
  {
    centres->SetNumberOfComponents(3);
    centres->SetNumberOfTuples(data->GetNumberOfCells());
    vtkCellCenters::ComputeCellCenters(data, centres);
  }
  vtkUnsignedCharArray* ghosts = cellData ? data->GetCellGhostArray() : data->GetPointGhostArray();
  vtkIdType count = std::min(
    array->GetNumberOfTuples(), cellData ? data->GetNumberOfCells() : data->GetNumberOfPoints());
  for (vtkIdType i = 0; i < count; i++)
  {
    if (ghosts && ghosts->GetValue(i))
    {
      continue;
    }
    const double* position = cellData ? centres->GetPointer(3 * i) : data->GetPoint(i);
    positions.insert(positions.end(), position, position + 3);
    values.push_back(component < 0
        ? vtkMath::Norm(array->GetTuple(i), array->GetNumberOfComponents())
        : array->GetComponent(i, component));
  }
}
}

struct vtkSquallSplatsRepresentation::vtkInternals
{
  std::unique_ptr<squall_splatter, decltype(&squall_splatter_destroy)> Splatter{
    squall_splatter_create(), squall_splatter_destroy
  };
  std::unique_ptr<squall_cloud, decltype(&squall_cloud_destroy)> Cloud{ nullptr,
    squall_cloud_destroy };
  std::vector<std::tuple<vtkDataArray*, vtkMTimeType, vtkMTimeType, int, size_t>> MadeFrom;
  vtkSmartPointer<vtkSphere> Lens;
};

vtkStandardNewMacro(vtkSquallSplatsRepresentation);

vtkSquallSplatsRepresentation::vtkSquallSplatsRepresentation()
  : Internals(new vtkInternals)
{
}

vtkSquallSplatsRepresentation::~vtkSquallSplatsRepresentation() = default;

void vtkSquallSplatsRepresentation::SetLens(vtkImplicitFunction* sphere)
{
  this->Internals->Lens = vtkSphere::SafeDownCast(sphere);
}

int vtkSquallSplatsRepresentation::GetSplatCount()
{
  squall_splatter* splatter = this->Internals->Splatter.get();
  return splatter ? static_cast<int>(squall_splatter_report(splatter).splats) : 0;
}

void vtkSquallSplatsRepresentation::BuildCloud(vtkSquallFrame& frame)
{
  std::vector<double> positions, values;
  squall_cloud* cloud = nullptr;
  vtkSquallTree* attached = nullptr;
  auto parts = vtkCompositeDataSet::GetDataSets(frame.Data);
  for (vtkDataSet* part : parts)
  {
    bool cellData;
    int component;
    vtkDataArray* array = this->FindArray(part, cellData, component);
    auto* image = vtkImageData::SafeDownCast(part);
    attached = image && parts.size() == 1 ? vtkSquallTree::Find(image, array) : nullptr;
    attached = attached && attached->Gates ? attached : nullptr;
    if (array && !attached)
    {
      AppendPoints(part, array, cellData, component, positions, values);
    }
  }
  if (attached)
  {
    attached->Gates(this->GetPoolBytes(), &cloud, &frame.Job);
  }
  else
  {
    squall_cloud_from_points(
      values.size(), positions.data(), values.data(), this->GetPoolBytes(), &cloud, &frame.Job);
  }
  this->Internals->Cloud.reset(cloud);
}

bool vtkSquallSplatsRepresentation::Prepare(vtkSquallFrame& frame)
{
  vtkInternals& internals = *this->Internals;
  decltype(internals.MadeFrom) from;
  for (vtkDataSet* part : vtkCompositeDataSet::GetDataSets(frame.Data))
  {
    bool cellData;
    int component;
    if (vtkDataArray* array = this->FindArray(part, cellData, component))
    {
      from.emplace_back(
        array, array->GetMTime(), part->GetMTime(), component, this->GetPoolBytes());
    }
  }
  if (from != internals.MadeFrom)
  {
    internals.MadeFrom = from;
    internals.Cloud.reset();
    this->BuildCloud(frame);
  }
  if (!internals.Cloud || !internals.Splatter)
  {
    return false;
  }
  squall_cloud_info info = squall_cloud_describe(internals.Cloud.get());
  if (info.spacing > 0)
  {
    frame.Range[0] = info.min;
    frame.Range[1] = info.max;
  }
  // Only the displays of volumes have an opacity function of their own.
  if (auto* colors = vtkDiscretizableColorTransferFunction::SafeDownCast(
        this->Property->GetRGBTransferFunction()))
  {
    this->Property->SetScalarOpacity(colors->GetScalarOpacityFunction());
  }
  this->Property->SetScalarOpacityUnitDistance(this->UnitDistance > 0 ? this->UnitDistance
      : info.spacing > 0                                              ? info.spacing
                         : SQUALL_PALETTE_UNIT_DISTANCE_KM);
  return true;
}

bool vtkSquallSplatsRepresentation::Paint(vtkSquallFrame& frame)
{
  vtkInternals& internals = *this->Internals;
  squall_splat_options options = squall_splat_defaults();
  options.metric = static_cast<squall_metric>(this->Metric);
  options.pixels = this->Pixels;
  options.error = this->Error;
  options.focus_error = this->FocusError;
  std::copy_n(this->FocusRange, 2, options.focus_range);
  if (internals.Lens)
  {
    internals.Lens->GetCenter(options.lens);
    options.lens[3] = internals.Lens->GetRadius();
  }
  options.hurry = frame.Hurry;
  options.budget = frame.Hurry ? this->Budget : options.budget;
  if (squall_splat(internals.Splatter.get(), internals.Cloud.get(), &frame.View, &frame.Transfer,
        &options, frame.Pixels, &frame.Job) != SQUALL_OK)
  {
    return false;
  }
  std::copy_n(squall_splatter_report(internals.Splatter.get()).pixels, 4, frame.Outline);
  return true;
}
