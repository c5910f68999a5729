#include "vtkSquallMesocyclones.h"

#include "squall/time.h"
#include "vtkSquallScene.h"
#include "vtkSquallUtilities.h"

#include <vtkCellData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>
#include <vtkTable.h>
#include <vtkTubeFilter.h>

namespace
{
void AddRing(const squall_frame& frame, int number, const squall_ring& ring, vtkPolyData* rings)
{
  constexpr int Sides = 32;
  double points[Sides][3];
  squall_ring_outline(&ring, &frame, Sides, points[0]);
  vtkIdType first = rings->GetNumberOfPoints();
  rings->GetLines()->InsertNextCell(Sides + 1);
  for (int i = 0; i <= Sides; i++)
  {
    rings->GetLines()->InsertCellPoint(
      i < Sides ? rings->GetPoints()->InsertNextPoint(points[i]) : first);
  }
  vtkSquallUtilities::AddRow(rings->GetCellData(),
    { { "Mesocyclone", number }, { "Rotation", ring.rotation_m_s },
      { "Diameter", ring.diameter_m / 1000 }, { "Height", ring.height_m / 1000 },
      { "Shear", ring.shear_per_s } });
}
}

vtkStandardNewMacro(vtkSquallMesocyclones);

vtkSquallMesocyclones::vtkSquallMesocyclones()
{
  this->SetNumberOfOutputPorts(2);
}

int vtkSquallMesocyclones::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

int vtkSquallMesocyclones::FillOutputPortInformation(int port, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), port == 0 ? "vtkPolyData" : "vtkTable");
  return 1;
}

int vtkSquallMesocyclones::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkSquallScene* scene = vtkSquallScene::Find(vtkDataObject::GetData(inputs[0]), this);
  if (!scene || !vtkSquallUtilities::IsFirstPiece(outputs))
  {
    return 1;
  }
  squall_job job = vtkSquallUtilities::JobOf(this);
  squall_mesocyclone* list = nullptr;
  int count = 0;
  if (squall_dataset_mesocyclones(scene->Dataset.get(), scene->Step, &list, &count, &job) !=
    SQUALL_OK)
  {
    vtkErrorMacro(<< job.message);
  }

  vtkNew<vtkPolyData> rings;
  rings->SetPoints(vtkNew<vtkPoints>());
  rings->SetLines(vtkNew<vtkCellArray>());
  vtkFieldData* table = vtkTable::GetData(outputs, 1)->GetRowData();
  auto* sites = vtkSquallUtilities::AddArray<vtkStringArray>(table, "Site");
  auto* times = vtkSquallUtilities::AddArray<vtkStringArray>(table, "Time");
  for (int i = 0; i < count; i++)
  {
    const squall_mesocyclone& m = list[i];
    const squall_ring &base = m.rings[0], &strongest = m.rings[m.strongest];
    if (strongest.rotation_m_s < this->LeastRotation)
    {
      break;
    }
    sites->InsertNextValue(m.site.id);
    times->InsertNextValue(squall_time_format(m.time_ms).text);
    vtkSquallUtilities::AddRow(table,
      { { "Mesocyclone", i + 1 }, { "Latitude", base.latitude_deg },
        { "Longitude", base.longitude_deg }, { "Base", base.height_m / 1000 },
        { "Top", m.rings[m.ring_count - 1].height_m / 1000 },
        { "Diameter", strongest.diameter_m / 1000 }, { "Rotation", strongest.rotation_m_s } });
    for (int k = 0; k < m.ring_count; k++)
    {
      AddRing(scene->Frame, i + 1, m.rings[k], rings);
    }
  }
  free(list);

  vtkNew<vtkTubeFilter> tubes;
  tubes->SetInputData(rings);
  tubes->SetRadius(this->Thickness / 2);
  tubes->SetNumberOfSides(8);
  tubes->Update();
  vtkSquallUtilities::CopyWithoutStrips(tubes->GetOutput(), vtkPolyData::GetData(outputs, 0));
  scene->AttachTo(vtkPolyData::GetData(outputs, 0));
  return 1;
}

void vtkSquallMesocyclones::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "LeastRotation: " << this->LeastRotation << "\n";
  os << indent << "Thickness: " << this->Thickness << "\n";
}
