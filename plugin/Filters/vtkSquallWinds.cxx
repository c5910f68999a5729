#include "vtkSquallWinds.h"

#include "dataset/winds.h"
#include "vtkSquallScene.h"
#include "vtkSquallUtilities.h"
#include "wind/mesh.h"

#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkTypeInt32Array.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

namespace
{
template <typename Array, typename Number>
vtkSmartPointer<Array> Copy(const char* name, const Number* numbers, size_t count, int components)
{
  auto array = vtkSmartPointer<Array>::New();
  array->SetName(name);
  array->SetNumberOfComponents(components);
  array->SetNumberOfTuples(static_cast<vtkIdType>(count));
  std::copy_n(numbers, count * components, array->GetPointer(0));
  return array;
}

void Fill(const sq_wind_mesh& mesh, vtkUnstructuredGrid* output)
{
  vtkNew<vtkPoints> points;
  points->SetData(Copy<vtkFloatArray>("Points", mesh.points, mesh.point_count, 3));
  output->SetPoints(points);
  vtkNew<vtkCellArray> cells;
  cells->SetData(8, Copy<vtkTypeInt32Array>("Corners", mesh.corners, 8 * mesh.cell_count, 1));
  output->SetCells(VTK_HEXAHEDRON, cells);
  vtkPointData* data = output->GetPointData();
  data->SetVectors(Copy<vtkFloatArray>("Wind", mesh.vectors, mesh.point_count, 3));
  const char* names[SQ_MESH_ARRAYS] = { "EastwardWind", "NorthwardWind", "Updraft", "Vorticity",
    "WindState" };
  for (int k = 0; k < SQ_MESH_ARRAYS; k++)
  {
    data->AddArray(
      Copy<vtkFloatArray>(names[k], mesh.values + k * mesh.point_count, mesh.point_count, 1));
  }
  data->SetActiveScalars("Updraft");
}
}

vtkStandardNewMacro(vtkSquallWinds);

vtkSquallWinds::vtkSquallWinds() = default;

int vtkSquallWinds::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

int vtkSquallWinds::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkSquallScene* scene = vtkSquallScene::Find(vtkDataObject::GetData(inputs[0]), this);
  if (!scene || !vtkSquallUtilities::IsFirstPiece(outputs))
  {
    return 1;
  }
  squall_job job = vtkSquallUtilities::LongJobOf(this);
  const double* r = this->Region;
  const sq_wind_options options = { { r[0], r[1], r[2], r[3] }, this->Spacing,
    this->FreezingLevel };
  sq_wind wind;
  sq_wind_mesh mesh{};
  squall_status status = sq_dataset_wind(scene->Dataset.get(), scene->Step, &options, &wind, &job);
  if (status == SQUALL_OK)
  {
    status = sq_wind_mesh_make(
      &wind, &scene->Frame, this->KeepWeak ? SQ_WIND_WEAK : SQ_WIND_CONSTRAINED, &mesh, &job);
  }
  if (status == SQUALL_OK)
  {
    Fill(mesh, vtkUnstructuredGrid::GetData(outputs));
    scene->AttachTo(vtkUnstructuredGrid::GetData(outputs));
  }
  else if (status != SQUALL_CANCELLED)
  {
    vtkErrorMacro(<< job.message);
  }
  sq_wind_mesh_free(&mesh);
  sq_wind_free(&wind);
  return 1;
}

void vtkSquallWinds::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  vtkSquallUtilities::PrintVector(os, indent, "Region", this->Region, 4);
  os << indent << "Spacing: " << this->Spacing << "\n";
  os << indent << "FreezingLevel: " << this->FreezingLevel << "\n";
  os << indent << "KeepWeak: " << this->KeepWeak << "\n";
}
