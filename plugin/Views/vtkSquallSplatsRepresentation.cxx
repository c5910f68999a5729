#include "vtkSquallSplatsRepresentation.h"

#include "squall/palette.h"
#include "squall/splats.h"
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

#include <algorithm>

namespace
{
struct Points
{
  std::vector<double> Positions, Values, Opacities;
};

double ValueOf(vtkDataArray* array, vtkIdType i, int component)
{
  return component < 0 ? vtkMath::Norm(array->GetTuple(i), array->GetNumberOfComponents())
                       : array->GetComponent(i, component);
}

// Hidden cells and points are left out, and so are the copies of another process's.
void AppendPoints(vtkDataSet* data, vtkDataArray* array, vtkDataArray* opacities, bool cellData,
  int component, Points& points)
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
    points.Positions.insert(points.Positions.end(), position, position + 3);
    points.Values.push_back(ValueOf(array, i, component));
    if (opacities)
    {
      points.Opacities.push_back(
        ValueOf(opacities, i, opacities->GetNumberOfComponents() > 1 ? -1 : 0));
    }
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
  std::vector<std::tuple<vtkDataArray*, vtkMTimeType, vtkMTimeType, int, size_t, vtkDataArray*>>
    MadeFrom;
  std::vector<float> WeighedBy;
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
  Points points;
  squall_cloud* cloud = nullptr;
  const squall_transfer* opacity = frame.Opacity.rgba ? &frame.Opacity : nullptr;
  auto parts = vtkCompositeDataSet::GetDataSets(frame.Data);
  for (vtkDataSet* part : parts)
  {
    bool cellData;
    int component;
    vtkDataArray* array = this->FindArray(part, cellData, component);
    vtkDataArray* opacities = array ? this->FindOpacityArray(part, cellData, frame) : nullptr;
    auto* image = parts.size() == 1 ? vtkImageData::SafeDownCast(part) : nullptr;
    vtkSquallTree *own = image ? vtkSquallTree::Find(image, array) : nullptr,
                  *other = own && opacities ? vtkSquallTree::Find(image, opacities) : own;
    if (other && own->Scene)
    {
      squall_cloud_options options{ own->Scene->Frame.exaggeration, own->Scene->Frame.globe,
        this->GetPoolBytes(), opacity, {} };
      squall_field field{};
      squall_field_find(squall_tree_describe(own->GetTree()).field, &field);
      squall_field_find(squall_tree_describe(other->GetTree()).field, &options.opacity_field);
      squall_dataset_cloud(
        own->Scene->Dataset.get(), own->Scene->Step, field, &options, &cloud, &frame.Job);
      this->Internals->Cloud.reset(cloud);
      return;
    }
    if (array)
    {
      AppendPoints(part, array, opacities, cellData, component, points);
    }
  }
  squall_points all{ points.Values.size(), points.Positions.data(), points.Values.data(),
    opacity ? points.Opacities.data() : nullptr, opacity };
  squall_cloud_from_points(&all, this->GetPoolBytes(), &cloud, &frame.Job);
  this->Internals->Cloud.reset(cloud);
}

bool vtkSquallSplatsRepresentation::Prepare(vtkSquallFrame& frame)
{
  vtkInternals& internals = *this->Internals;
  decltype(internals.MadeFrom) from;
  std::vector<float> weighedBy;
  for (vtkDataSet* part : vtkCompositeDataSet::GetDataSets(frame.Data))
  {
    bool cellData;
    int component;
    if (vtkDataArray* array = this->FindArray(part, cellData, component))
    {
      from.emplace_back(array, array->GetMTime(), part->GetMTime(), component, this->GetPoolBytes(),
        this->FindOpacityArray(part, cellData, frame));
    }
  }
  if (*frame.Job.message)
  {
    return false;
  }
  if (!from.empty() && std::get<5>(from[0]))
  {
    this->SampleOpacity(nullptr, frame);
    weighedBy.assign(
      frame.Opacity.rgba, frame.Opacity.rgba + 4 * static_cast<size_t>(frame.Opacity.count));
    weighedBy.insert(weighedBy.end(),
      { static_cast<float>(frame.Opacity.min), static_cast<float>(frame.Opacity.max) });
  }
  if (from != internals.MadeFrom || weighedBy != internals.WeighedBy)
  {
    internals.MadeFrom = from;
    internals.WeighedBy = weighedBy;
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
    frame.Range = { info.min, info.max };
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
