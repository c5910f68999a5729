#include "vtkSquallOutputs.h"

#include "polar/field.h"
#include "squall/range.h"
#include "squall/time.h"
#include "vtkSquallScene.h"
#include "vtkSquallTree.h"
#include "vtkSquallUtilities.h"

#include <vtkAlgorithm.h>
#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkExtentTranslator.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationStringKey.h>
#include <vtkInformationVector.h>
#include <vtkIntArray.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStringArray.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

namespace
{
squall_lattice LatticeOf(vtkImageData* image, double exaggeration)
{
  squall_lattice lattice;
  for (int axis = 0; axis < 3; axis++)
  {
    double scale = axis == 2 ? exaggeration : 1, spacing = image->GetSpacing()[axis];
    lattice.size[axis] = image->GetDimensions()[axis];
    lattice.spacing[axis] = spacing / scale;
    lattice.origin[axis] =
      (image->GetOrigin()[axis] + image->GetExtent()[2 * axis] * spacing) / scale;
  }
  return lattice;
}

// Fills the array's cache of ranges, which it drops again if it is modified.
void NoteRanges(vtkFloatArray* array)
{
  int components = array->GetNumberOfComponents();
  auto count = static_cast<size_t>(array->GetNumberOfTuples());
  vtkInformation* info = array->GetInformation();
  vtkNew<vtkInformationVector> ranges;
  ranges->SetNumberOfInformationObjects(components);
  double range[2];
  for (int component = 0; component < components; component++)
  {
    if (!squall_range_of(array->GetPointer(0), count, components, component, range))
    {
      return;
    }
    ranges->GetInformationObject(component)->Set(vtkDataArray::COMPONENT_RANGE(), range, 2);
  }
  info->Set(vtkAbstractArray::PER_COMPONENT(), ranges);
  info->Set(vtkAbstractArray::PER_FINITE_COMPONENT(), ranges);
  if (components > 1 && squall_range_of(array->GetPointer(0), count, components, -1, range))
  {
    info->Set(vtkDataArray::L2_NORM_RANGE(), range, 2);
    info->Set(vtkDataArray::L2_NORM_FINITE_RANGE(), range, 2);
  }
}

// Takes over `values`, which came from malloc.
vtkFloatArray* AddValues(
  vtkDataSetAttributes* data, const char* name, float* values, vtkIdType count)
{
  auto* array = vtkSquallUtilities::AddArray<vtkFloatArray>(data, name);
  array->SetArray(values, count, 0, vtkFloatArray::VTK_DATA_ARRAY_FREE);
  squall_field field;
  if (sq_field_find(name, &field))
  {
    array->GetInformation()->Set(vtkDataArray::UNITS_LABEL(), squall_field_unit(field));
  }
  if (!data->GetScalars())
  {
    data->SetActiveScalars(array->GetName());
  }
  return array;
}
}

void vtkSquallOutputs::Announce(
  vtkInformation* info, const squall_lattice& lattice, double exaggeration)
{
  int extent[6] = { 0, lattice.size[0] - 1, 0, lattice.size[1] - 1, 0, lattice.size[2] - 1 };
  info->Set(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), extent, 6);
  info->Set(vtkAlgorithm::CAN_PRODUCE_SUB_EXTENT(), 1);
  info->Set(vtkDataObject::ORIGIN(), lattice.origin[0], lattice.origin[1],
    lattice.origin[2] * exaggeration);
  info->Set(vtkDataObject::SPACING(), lattice.spacing[0], lattice.spacing[1],
    lattice.spacing[2] * exaggeration);
  vtkDataObject::SetPointDataActiveScalarInfo(info, VTK_FLOAT, 1);
}

void vtkSquallOutputs::Announce(vtkInformation* info, const std::vector<double>& times)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  info->Remove(Pipeline::TIME_STEPS());
  info->Remove(Pipeline::TIME_RANGE());
  if (!times.empty())
  {
    double range[2] = { times.front(), times.back() };
    info->Set(Pipeline::TIME_STEPS(), times.data(), static_cast<int>(times.size()));
    info->Set(Pipeline::TIME_RANGE(), range, 2);
  }
}

void vtkSquallOutputs::ShapePiece(vtkInformation* info, vtkInformation* asking, vtkImageData* image)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  vtkNew<vtkExtentTranslator> translator;
  int extent[6];
  translator->PieceToExtentThreadSafe(asking->Get(Pipeline::UPDATE_PIECE_NUMBER()),
    std::max(asking->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()), 1),
    asking->Get(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS()), info->Get(Pipeline::WHOLE_EXTENT()),
    extent, vtkExtentTranslator::BLOCK_MODE, 0);
  image->SetExtent(extent);
  image->SetOrigin(info->Get(vtkDataObject::ORIGIN()));
  image->SetSpacing(info->Get(vtkDataObject::SPACING()));
}

squall_status vtkSquallOutputs::AddTree(vtkImageData* image, const squall_frame& frame,
  const squall_lattice* flat, squall_tree* tree, squall_job* job, vtkSquallTree** attached)
{
  squall_lattice lattice = LatticeOf(image, frame.exaggeration);
  float* values = nullptr;
  squall_status status = squall_lattice_allocate(&lattice, &values, job);
  if (status == SQUALL_OK)
  {
    status = frame.globe ? squall_tree_resample_on_globe(tree, &frame, flat, &lattice, values, job)
                         : squall_tree_resample(tree, &lattice, values, job);
  }
  if (status != SQUALL_OK)
  {
    free(values);
    return status;
  }
  vtkFloatArray* array = AddValues(
    image->GetPointData(), squall_tree_describe(tree).field, values, image->GetNumberOfPoints());
  NoteRanges(array);
  *attached = vtkSquallTree::Attach(tree, frame, image, array);
  return SQUALL_OK;
}

squall_status vtkSquallOutputs::AddField(
  vtkImageData* image, const squall_lattice& flat, squall_field field, squall_tree* tree) const
{
  if (!tree)
  {
    squall_lattice lattice = LatticeOf(image, 1);
    float* values = nullptr;
    squall_status status = squall_lattice_allocate(&lattice, &values, this->Job);
    if (status == SQUALL_OK)
    {
      vtkIdType count = image->GetNumberOfPoints();
      std::fill_n(values, count, field == SQUALL_REFLECTIVITY ? SQUALL_UNKNOWN_DBZ : NAN);
      AddValues(image->GetPointData(), squall_field_name(field), values, count);
    }
    return status;
  }
  vtkSquallTree* attached = nullptr;
  squall_status status = AddTree(image, this->Scene->Frame, &flat, tree, this->Job, &attached);
  if (status != SQUALL_OK)
  {
    return status;
  }
  attached->Scene = this->Scene;
  return SQUALL_OK;
}

squall_status vtkSquallOutputs::AddSweep(
  vtkMultiBlockDataSet* sweeps, const squall_volume* volume, int sweep, squall_fields fields) const
{
  squall_cone cone;
  squall_status status =
    squall_sweep_cone_in(volume, sweep, fields, &this->Scene->Frame, &cone, this->Job);
  if (status != SQUALL_OK)
  {
    return status;
  }
  vtkNew<vtkStructuredGrid> grid;
  grid->SetDimensions(cone.size[0], cone.size[1], 1);
  vtkNew<vtkFloatArray> coordinates;
  coordinates->SetNumberOfComponents(3);
  coordinates->SetArray(cone.points, vtkIdType{ 3 } * cone.size[0] * cone.size[1], 0,
    vtkFloatArray::VTK_DATA_ARRAY_FREE);
  vtkNew<vtkPoints> points;
  points->SetData(coordinates);
  grid->SetPoints(points);
  NoteRanges(coordinates);

  // Gates without an echo are blanked, or they would hide the rest in the colour of NaN.
  vtkIdType cells = grid->GetNumberOfCells();
  unsigned char* ghosts = grid->AllocateCellGhostArray()->GetPointer(0);
  std::fill_n(ghosts, cells, vtkDataSetAttributes::HIDDENCELL);
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
  {
    float* values = cone.values[field];
    if (values)
    {
      NoteRanges(AddValues(
        grid->GetCellData(), squall_field_name(static_cast<squall_field>(field)), values, cells));
      std::transform(values, values + cells, ghosts, ghosts,
        [](float value, unsigned char ghost) { return std::isnan(value) ? ghost : 0; });
    }
  }

  squall_volume_info radar = squall_volume_describe(volume);
  squall_sweep_info info = squall_sweep_describe(volume, sweep);
  char detail[64];
  long hundredths = std::lround(std::fabs(info.elevation_deg) * 100); // in any locale
  snprintf(detail, sizeof detail, "%s%ld.%02ld deg %s", info.elevation_deg < 0 ? "-" : "",
    hundredths / 100, hundredths % 100, squall_sweep_kind_name(&info));
  Annotate(
    grid, { { radar.site, radar.time_ms, radar.vcp } }, info.time_ms, radar.simulated, detail);
  vtkFieldData* data = grid->GetFieldData();
  vtkSquallUtilities::AddArray<vtkDoubleArray>(data, "Elevation")
    ->InsertNextValue(info.elevation_deg);
  vtkSquallUtilities::AddArray<vtkStringArray>(data, "Kind")
    ->InsertNextValue(squall_sweep_kind_name(&info));
  vtkSquallUtilities::AddArray<vtkIntArray>(data, "Cut")->InsertNextValue(info.cut);
  vtkSquallUtilities::AddArray<vtkDoubleArray>(data, "NyquistVelocity")
    ->InsertNextValue(info.nyquist_m_s);

  unsigned int block = sweeps->GetNumberOfBlocks();
  sweeps->SetBlock(block, grid);
  sweeps->GetMetaData(block)->Set(vtkCompositeDataSet::NAME(),
    vtkStringArray::SafeDownCast(data->GetAbstractArray("Label"))->GetValue(0));
  return SQUALL_OK;
}

void vtkSquallOutputs::SetSites(vtkPolyData* output, const squall_site* sites, int count) const
{
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  vtkNew<vtkCellArray> vertices;
  vtkPointData* data = output->GetPointData();
  auto* ids = vtkSquallUtilities::AddArray<vtkStringArray>(data, "Site");
  auto* latitudes = vtkSquallUtilities::AddArray<vtkDoubleArray>(data, "Latitude");
  auto* longitudes = vtkSquallUtilities::AddArray<vtkDoubleArray>(data, "Longitude");
  auto* heights = vtkSquallUtilities::AddArray<vtkDoubleArray>(data, "Height");
  for (const squall_site* site = sites; site < sites + count; site++)
  {
    double xyz[3];
    squall_frame_place(
      &this->Scene->Frame, site->latitude_deg, site->longitude_deg, site->height_m, xyz);
    vertices->InsertNextCell({ points->InsertNextPoint(xyz) });
    ids->InsertNextValue(site->id);
    latitudes->InsertNextValue(site->latitude_deg);
    longitudes->InsertNextValue(site->longitude_deg);
    heights->InsertNextValue(site->height_m);
  }
  output->SetPoints(points);
  output->SetVerts(vertices);
}

void vtkSquallOutputs::Annotate(vtkDataObject* output, const std::vector<squall_source>& sources,
  int64_t timeMs, bool simulated, const std::string& detail)
{
  vtkFieldData* data = output->GetFieldData();
  auto* sites = vtkSquallUtilities::AddArray<vtkStringArray>(data, "Site");
  auto* patterns = vtkSquallUtilities::AddArray<vtkIntArray>(data, "VCP");
  for (const squall_source& source : sources)
  {
    sites->InsertNextValue(source.site.id);
    patterns->InsertNextValue(source.vcp);
  }
  std::string time = squall_time_format(timeMs).text;
  vtkSquallUtilities::AddArray<vtkStringArray>(data, "Time")->InsertNextValue(time);
  std::string label =
    sources.size() == 1 ? sources[0].site.id : std::to_string(sources.size()) + " radars";
  label += (detail.empty() ? " " : " " + detail + " ") + time.substr(0, 10) + " " +
    time.substr(11, 8) + " UTC" + (simulated ? " (simulated)" : "");
  vtkSquallUtilities::AddArray<vtkStringArray>(data, "Label")->InsertNextValue(label);
}
