#include "vtkSquallSplatMapper.h"

#include "squall/palette.h"
#include "squall/splats.h"
#include "vtkSquallDrawing.h"
#include "vtkSquallTree.h"
#include "vtkSquallUtilities.h"

#include <vtkCellCenters.h>
#include <vtkCompositeDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkMath.h>
#include <vtkObjectFactory.h>
#include <vtkUnsignedCharArray.h>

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

struct vtkSquallSplatMapper::vtkInternals
{
  std::unique_ptr<squall_splatter, decltype(&squall_splatter_destroy)> Splatter{
    squall_splatter_create(), squall_splatter_destroy
  };
  std::unique_ptr<squall_cloud, decltype(&squall_cloud_destroy)> Cloud{ nullptr,
    squall_cloud_destroy };
  std::vector<std::tuple<vtkDataArray*, vtkMTimeType, vtkMTimeType, int, size_t, vtkDataArray*>>
    MadeFrom;
  std::vector<float> WeighedBy;
};

vtkStandardNewMacro(vtkSquallSplatMapper);

vtkSquallSplatMapper::vtkSquallSplatMapper()
  : Internals(new vtkInternals)
{
}

vtkSquallSplatMapper::~vtkSquallSplatMapper() = default;

int vtkSquallSplatMapper::GetSplatCount()
{
  squall_splatter* splatter = this->Internals->Splatter.get();
  return splatter ? static_cast<int>(squall_splatter_report(splatter).splats) : 0;
}

void vtkSquallSplatMapper::BuildCloud(vtkSquallDrawing& drawing)
{
  Points points;
  squall_cloud* cloud = nullptr;
  const squall_transfer* opacity = drawing.Opacity.rgba ? &drawing.Opacity : nullptr;
  auto parts = vtkCompositeDataSet::GetDataSets(drawing.Data);
  for (vtkDataSet* part : parts)
  {
    const Scalars scalars = this->FindScalars(part, drawing);
    vtkDataArray* array = scalars.Array;
    vtkDataArray* opacities = array ? this->FindOpacityArray(part, scalars, drawing) : nullptr;
    auto* image = parts.size() == 1 ? vtkImageData::SafeDownCast(part) : nullptr;
    vtkSquallTree *own = image ? vtkSquallTree::Find(image, array) : nullptr,
                  *other = own && opacities ? vtkSquallTree::Find(image, opacities) : own;
    if (other && own->Scene)
    {
      squall_cloud_options options{ own->Scene->Frame.exaggeration, own->Scene->Frame.globe,
        this->GetPoolBytes(), opacity, {} };
      squall_field field{};
      sq_field_find(squall_tree_describe(own->GetTree()).field, &field);
      sq_field_find(squall_tree_describe(other->GetTree()).field, &options.opacity_field);
      squall_dataset_cloud(
        own->Scene->Dataset.get(), own->Scene->Step, field, &options, &cloud, &drawing.Job);
      this->Internals->Cloud.reset(cloud);
      return;
    }
    if (array)
    {
      AppendPoints(part, array, opacities, scalars.OnCells, scalars.Component, points);
    }
  }
  squall_points all{ points.Values.size(), points.Positions.data(), points.Values.data(),
    opacity ? points.Opacities.data() : nullptr, opacity };
  squall_cloud_from_points(&all, this->GetPoolBytes(), &cloud, &drawing.Job);
  this->Internals->Cloud.reset(cloud);
}

bool vtkSquallSplatMapper::Prepare(vtkSquallDrawing& drawing)
{
  vtkInternals& internals = *this->Internals;
  decltype(internals.MadeFrom) from;
  std::vector<float> weighedBy;
  for (vtkDataSet* part : vtkCompositeDataSet::GetDataSets(drawing.Data))
  {
    const Scalars scalars = this->FindScalars(part, drawing);
    if (vtkDataArray* array = scalars.Array)
    {
      from.emplace_back(array, array->GetMTime(), part->GetMTime(), scalars.Component,
        this->GetPoolBytes(), this->FindOpacityArray(part, scalars, drawing));
    }
  }
  if (*drawing.Job.message)
  {
    return false;
  }
  if (!from.empty() && std::get<5>(from[0]))
  {
    this->SampleOpacity(nullptr, drawing);
    weighedBy.assign(
      drawing.Opacity.rgba, drawing.Opacity.rgba + 4 * static_cast<size_t>(drawing.Opacity.count));
    weighedBy.insert(weighedBy.end(),
      { static_cast<float>(drawing.Opacity.min), static_cast<float>(drawing.Opacity.max) });
  }
  if (from != internals.MadeFrom || weighedBy != internals.WeighedBy)
  {
    internals.MadeFrom = from;
    internals.WeighedBy = weighedBy;
    internals.Cloud.reset();
    this->BuildCloud(drawing);
  }
  if (!internals.Cloud || !internals.Splatter)
  {
    return false;
  }
  squall_cloud_info info = squall_cloud_describe(internals.Cloud.get());
  if (info.spacing > 0)
  {
    drawing.Range = { info.min, info.max };
  }
  const double usual = info.spacing > 0 ? info.spacing : SQUALL_PALETTE_UNIT_DISTANCE_KM;
  drawing.UnitDistance = this->UnitDistance > 0 ? this->UnitDistance : usual;
  return true;
}

bool vtkSquallSplatMapper::Draw(vtkSquallDrawing& drawing)
{
  vtkInternals& internals = *this->Internals;
  squall_splat_options options = squall_splat_defaults();
  options.metric = static_cast<squall_metric>(this->Metric);
  options.pixels = this->Pixels;
  options.error = this->Error;
  options.focus_error = this->FocusError;
  std::copy_n(this->FocusRange, 2, options.focus_range);
  if (this->Lens)
  {
    this->Lens->GetCenter(options.lens);
    options.lens[3] = this->Lens->GetRadius();
  }
  options.hurry = drawing.Moving;
  options.budget = drawing.Moving ? this->Budget : options.budget;
  if (squall_splat(internals.Splatter.get(), internals.Cloud.get(), &drawing.View,
        &drawing.Transfer, &options, drawing.Pixels, &drawing.Job) != SQUALL_OK)
  {
    return false;
  }
  std::copy_n(squall_splatter_report(internals.Splatter.get()).pixels, 4, drawing.Outline);
  return true;
}

void vtkSquallSplatMapper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Metric: " << this->Metric << "\n";
  os << indent << "Pixels: " << this->Pixels << "\n";
  os << indent << "Error: " << this->Error << "\n";
  os << indent << "FocusError: " << this->FocusError << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "FocusRange", this->FocusRange, 2);
  os << indent << "Lens: " << this->Lens.Get() << "\n";
  os << indent << "Budget: " << this->Budget << "\n";
  os << indent << "UnitDistance: " << this->UnitDistance << "\n";
}
