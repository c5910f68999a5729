#include "vtkSquallCrossSection.h"

#include "product/section.h"
#include "vtkSquallTree.h"
#include "vtkSquallUtilities.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <cmath>
#include <vector>

namespace
{
// Returns the section's cells that the curtain has. Its first cell is the frame.
std::vector<vtkIdType> Shape(
  const sq_section& section, const squall_frame& frame, vtkPolyData* output)
{
  const vtkIdType columns = section.columns, stride = columns + 1,
                  rows = std::lround(sq_section_top_km(&section) / SQ_SECTION_ROW_KM);
  vtkNew<vtkPoints> points;
  points->SetNumberOfPoints(stride * (rows + 1));
  for (vtkIdType i = 0; i <= columns; i++)
  {
    double place[2], xyz[3];
    sq_section_place(&section, section.length_km * i / columns, place);
    for (vtkIdType row = 0; row <= rows; row++)
    {
      squall_frame_place(&frame, place[0], place[1], 1000 * SQ_SECTION_ROW_KM * row, xyz);
      points->SetPoint(row * stride + i, xyz);
    }
  }
  vtkNew<vtkCellArray> outline, quads;
  outline->InsertNextCell(static_cast<int>(2 * stride + 1));
  for (vtkIdType i = 0; i <= 2 * stride; i++)
  {
    outline->InsertCellPoint(i < stride ? i : i < 2 * stride ? (rows + 2) * stride - 1 - i : 0);
  }
  std::vector<vtkIdType> kept;
  for (vtkIdType cell = 0; cell < rows * columns; cell++)
  {
    if (section.cells[cell] != SQUALL_CLEAR)
    {
      const vtkIdType corner = cell + cell / columns;
      quads->InsertNextCell({ corner, corner + 1, corner + stride + 1, corner + stride });
      kept.push_back(cell);
    }
  }
  output->SetPoints(points);
  output->SetLines(outline);
  output->SetPolys(quads);
  return kept;
}

void AddValues(const sq_section& section, const std::vector<vtkIdType>& kept, vtkCellData* data)
{
  const sq_quantity_info info = sq_quantity_describe(section.field);
  auto* values = vtkSquallUtilities::AddArray<vtkFloatArray>(data, info.name);
  values->GetInformation()->Set(vtkDataArray::UNITS_LABEL(), info.unit);
  values->InsertNextValue(NAN);
  for (vtkIdType cell : kept)
  {
    values->InsertNextValue(sq_unpack(&info, section.cells[cell]).value);
  }
  if (!data->GetScalars())
  {
    data->SetActiveScalars(info.name);
  }
}
}

vtkStandardNewMacro(vtkSquallCrossSection);

int vtkSquallCrossSection::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkImageData");
  return 1;
}

int vtkSquallCrossSection::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkImageData* input = vtkImageData::GetData(inputs[0]);
  vtkPolyData* output = vtkPolyData::GetData(outputs);
  const vtkSquallScene* radar = vtkSquallScene::Find(input, this);
  if (!radar || !vtkSquallUtilities::IsFirstPiece(outputs))
  {
    return 1;
  }
  vtkSmartPointer<vtkSquallScene> scene = radar->Derive();
  const squall_map& map = scene->Frame.map;
  const bool placed =
    this->Start[0] != 0 || this->Start[1] != 0 || this->End[0] != 0 || this->End[1] != 0;
  const double across[2][2] = { { map.latitude_deg, map.longitude_deg - 1 },
    { map.latitude_deg, map.longitude_deg + 1 } };
  std::vector<vtkIdType> kept;
  for (int i = 0; i < input->GetPointData()->GetNumberOfArrays(); i++)
  {
    const vtkSquallTree* tree = vtkSquallTree::Find(input, input->GetPointData()->GetArray(i));
    if (!tree)
    {
      continue;
    }
    squall_job job = vtkSquallUtilities::JobOf(this);
    sq_section* section = nullptr;
    if (sq_section_cut(tree->GetTree(), placed ? this->Start : across[0],
          placed ? this->End : across[1], &section, &job) != SQUALL_OK)
    {
      vtkErrorMacro("Cannot cut: " << job.message << ".");
      output->Initialize();
      return 1;
    }
    // The first field, which is reflectivity if that is loaded, says where the air is clear.
    if (scene->Cuts.empty())
    {
      kept = Shape(*section, scene->Frame, output);
    }
    AddValues(*section, kept, output->GetCellData());
    scene->Cuts[squall_field_name(section->field)] = { { section, free },
      { squall_tree_retain(tree->GetTree()), squall_tree_release } };
  }
  output->GetFieldData()->ShallowCopy(input->GetFieldData());
  scene->AttachTo(output);
  return 1;
}

void vtkSquallCrossSection::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  vtkSquallUtilities::PrintVector(os, indent, "Start", this->Start, 2);
  vtkSquallUtilities::PrintVector(os, indent, "End", this->End, 2);
}
