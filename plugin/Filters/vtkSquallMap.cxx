#include "vtkSquallMap.h"

#include "squall/basemap.h"
#include "vtkSquallScene.h"
#include "vtkSquallUtilities.h"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>

namespace
{
// Cells are numbered vertices first, then lines, then strips.
void AddStrokes(const squall_basemap& map, vtkPolyData* output)
{
  auto* colors =
    vtkSquallUtilities::AddArray<vtkUnsignedCharArray>(output->GetPointData(), "Color");
  auto* layers = vtkSquallUtilities::AddArray<vtkUnsignedCharArray>(output->GetCellData(), "Layer");
  colors->SetNumberOfComponents(3);
  vtkNew<vtkCellArray> cells[3];
  for (int kind = 0; kind < 3; kind++)
  {
    for (const squall_stroke* s = map.strokes; s < map.strokes + map.stroke_count; s++)
    {
      if (kind != (s->layer == SQUALL_GROUND ? 2 : s->count > 1))
      {
        continue;
      }
      cells[kind]->InsertNextCell(static_cast<int>(s->count));
      unsigned char rgb[3];
      squall_layer_color(s->layer, rgb);
      for (size_t i = s->first; i < s->first + s->count; i++)
      {
        colors->InsertNextTypedTuple(rgb); // ParaView 5.13 mixes up the colours of vertex cells
        cells[kind]->InsertCellPoint(output->GetPoints()->InsertNextPoint(map.points[i]));
      }
      layers->InsertNextValue(s->layer);
    }
  }
  output->SetVerts(cells[0]);
  output->SetLines(cells[1]);
  output->SetStrips(cells[2]);
}

void AddLabels(const squall_basemap& map, vtkFieldData* data)
{
  auto* texts = vtkSquallUtilities::AddArray<vtkStringArray>(data, "LabelText");
  auto* places = vtkSquallUtilities::AddArray<vtkDoubleArray>(data, "LabelPosition");
  auto* priorities = vtkSquallUtilities::AddArray<vtkDoubleArray>(data, "LabelPriority");
  places->SetNumberOfComponents(3);
  for (const squall_label* label = map.labels; label < map.labels + map.label_count; label++)
  {
    texts->InsertNextValue(label->text);
    places->InsertNextTypedTuple(label->at);
    priorities->InsertNextValue(label->priority);
  }
}
}

vtkStandardNewMacro(vtkSquallMap);

int vtkSquallMap::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

int vtkSquallMap::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkSquallScene* scene = vtkSquallScene::Find(vtkDataObject::GetData(inputs[0]), this);
  if (!scene || !vtkSquallUtilities::IsFirstPiece(outputs))
  {
    return 1;
  }
  squall_dataset_info info = squall_dataset_describe(scene->Dataset.get());
  squall_basemap_options options{ scene->Frame, {}, 0, 0, info.site_count, info.sites,
    this->Folder.c_str() };
  bool everywhere =
    std::all_of(this->Region, this->Region + 4, [](double side) { return side == 0; });
  std::copy_n(everywhere ? info.coverage_km : this->Region, 4, options.box_km);
  options.height_m = this->Lift +
    std::min_element(info.sites, info.sites + info.site_count,
      [](const squall_site& a, const squall_site& b) { return a.height_m < b.height_m; })
      ->height_m;
  const bool wanted[SQUALL_LAYER_COUNT] = { this->Ground, this->Graticule, this->RangeRings,
    this->Borders, this->Borders, this->Borders, this->Cities, this->HeightScale };
  for (int layer = 0; layer < SQUALL_LAYER_COUNT; layer++)
  {
    options.layers |= static_cast<unsigned>(wanted[layer]) << layer;
  }

  squall_job job = vtkSquallUtilities::JobOf(this);
  squall_basemap map;
  if (squall_basemap_draw(&options, &map, &job) != SQUALL_OK)
  {
    vtkErrorMacro(<< job.message);
  }
  vtkPolyData* output = vtkPolyData::GetData(outputs);
  vtkNew<vtkPolyData> strokes;
  strokes->SetPoints(vtkNew<vtkPoints>());
  AddStrokes(map, strokes);
  vtkSquallUtilities::CopyWithoutStrips(strokes, output);
  AddLabels(map, output->GetFieldData());
  squall_basemap_free(&map);
  return 1;
}

void vtkSquallMap::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Borders: " << this->Borders << "\n";
  os << indent << "Cities: " << this->Cities << "\n";
  os << indent << "Graticule: " << this->Graticule << "\n";
  os << indent << "RangeRings: " << this->RangeRings << "\n";
  os << indent << "HeightScale: " << this->HeightScale << "\n";
  os << indent << "Ground: " << this->Ground << "\n";
  os << indent << "Lift: " << this->Lift << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "Region", this->Region, 4);
  os << indent << "Folder: " << this->Folder << "\n";
}
