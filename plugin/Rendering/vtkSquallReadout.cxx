#include "vtkSquallReadout.h"

#include "figure/readout.h"
#include "vtkSquallShown.h"
#include "vtkSquallUtilities.h"

#include <vtkObjectFactory.h>
#include <vtkRenderer.h>

#include <algorithm>

namespace
{
void Read(
  const vtkSquallDrawing& drawing, const double position[2], bool groundOnly, sq_readout& readout)
{
  const sq_sheet sheet = drawing.GetSheet();
  const double pixel[2] = { position[0] * sheet.whole[0], (1 - position[1]) * sheet.whole[1] };
  const squall_dataset_info info = squall_dataset_describe(drawing.Scene->Dataset.get());
  if (drawing.Section)
  {
    readout = groundOnly ? readout : sq_read_chart(&sheet, drawing.Section.get(), pixel);
    return;
  }
  if (readout.quantity == SQ_NO_QUANTITY)
  {
    readout = sq_read_ground(&sheet, &drawing.Scene->Frame, sq_ground_height_m(&info), pixel);
  }
  if (drawing.PlanView && !groundOnly)
  {
    const sq_plan_layer layer = drawing.GetPlanLayer();
    readout = sq_read_plan_view(&sheet, &layer, pixel);
  }
  if (drawing.Tree && !groundOnly)
  {
    sq_subject subject{};
    subject.frame = drawing.Scene->Frame;
    subject.tree = drawing.Tree;
    subject.opacity = drawing.Opacity.rgba ? &drawing.Opacity : &drawing.Transfer;
    subject.options = &drawing.Options;
    squall_job job{}; // A tree that cannot be read has been reported by its mapper.
    sq_read_volume(&sheet, &subject, pixel, &readout, &job);
  }
}

sq_readout Read(vtkRenderer* renderer, const double position[2], bool groundOnly)
{
  sq_readout readout = sq_no_readout();
  if (!renderer)
  {
    return readout;
  }
  const vtkSquallShown* shown = vtkSquallShown::Of(renderer);
  for (const vtkSquallShown::Entry* entry : { &shown->Flat, &shown->Solid })
  {
    if (entry->IsOnShow() && entry->Drawing.Scene)
    {
      Read(entry->Drawing, position, groundOnly, readout);
    }
  }
  return readout;
}
}

vtkStandardNewMacro(vtkSquallReadout);

vtkSquallReadout::vtkSquallReadout() = default;
vtkSquallReadout::~vtkSquallReadout() = default;

void vtkSquallReadout::SetRenderer(vtkRenderer* renderer)
{
  this->Renderer = renderer;
}

vtkRenderer* vtkSquallReadout::GetRenderer()
{
  return this->Renderer;
}

const char* vtkSquallReadout::GetText()
{
  const sq_readout readout = Read(this->Renderer, this->Position, false);
  this->Text = sq_readout_in_words(&readout, this->Knots).text;
  return this->Text.c_str();
}

double* vtkSquallReadout::GetNumbers()
{
  const sq_readout r = Read(this->Renderer, this->Position, false);
  const double numbers[] = { r.reading.value, r.place[0], r.place[1], r.height_km, r.azimuth_deg,
    r.range_km };
  std::copy_n(numbers, 6, this->Numbers);
  return this->Numbers;
}

double* vtkSquallReadout::GetGround()
{
  std::copy_n(Read(this->Renderer, this->Position, true).place, 2, this->Ground);
  return this->Ground;
}

void vtkSquallReadout::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Knots: " << this->Knots << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "Position", this->Position, 2);
}
