#include "vtkSquallChartMapper.h"

#include "figure/chart.h"
#include "vtkSquallDrawing.h"

#include <vtkObjectFactory.h>

#include <tuple>

struct vtkSquallChartMapper::vtkInternals
{
  const squall_tree* Tree = nullptr;
  sq_radar_tilts Tilts{};
  std::tuple<std::shared_ptr<squall_dataset>, int, int>
    TiltsOf; // The numbers are a step and a site.
};

vtkStandardNewMacro(vtkSquallChartMapper);

vtkSquallChartMapper::vtkSquallChartMapper()
  : Internals(new vtkInternals)
{
}

vtkSquallChartMapper::~vtkSquallChartMapper() = default;

// The tilts take a reading of the radar's file, so they are kept while the section moves.
bool vtkSquallChartMapper::FindBeams(vtkSquallDrawing& drawing)
{
  const vtkSquallScene& scene = *drawing.Scene;
  const int site = sq_nearest_site(scene.Dataset.get(), scene.Step, drawing.Section.get());
  const auto of = std::make_tuple(scene.Dataset, scene.Step, site);
  if (of != this->Internals->TiltsOf &&
    sq_dataset_tilts(
      scene.Dataset.get(), scene.Step, site, &this->Internals->Tilts, &drawing.Job) != SQUALL_OK)
  {
    return false;
  }
  this->Internals->TiltsOf = of;
  return true;
}

bool vtkSquallChartMapper::Prepare(vtkSquallDrawing& drawing)
{
  if (!drawing.Data || drawing.Data->GetNumberOfElements(vtkDataObject::POINT) == 0)
  {
    return false;
  }
  const std::string name = this->ArrayName ? this->ArrayName : "";
  if (!drawing.Scene || drawing.Scene->Cuts.count(name) == 0)
  {
    snprintf(drawing.Job.message, sizeof drawing.Job.message,
      "Squall Chart draws the fields of a Squall Cross Section.");
    return false;
  }
  drawing.Section = drawing.Scene->Cuts[name].Section;
  this->Internals->Tree = drawing.Scene->Cuts[name].Tree.get();
  return !this->Beams || this->FindBeams(drawing);
}

bool vtkSquallChartMapper::Draw(vtkSquallDrawing& drawing)
{
  const sq_sheet sheet = drawing.GetSheet(this->Light);
  const sq_chart chart = { drawing.Section.get(), this->Internals->Tree,
    this->Beams ? &this->Internals->Tilts : nullptr, this->Knots };
  sq_draw_chart(&sheet, &chart, &drawing.Transfer);
  drawing.UseWholeSheet();
  return true;
}

void vtkSquallChartMapper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Beams: " << this->Beams << "\n";
  os << indent << "Knots: " << this->Knots << "\n";
  os << indent << "Light: " << this->Light << "\n";
}
