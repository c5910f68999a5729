#include "vtkSquallTracksProp.h"

#include "figure/tracks.h"
#include "vtkSquallDrawing.h"
#include "vtkSquallImageOverlay.h"

#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkRenderer.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <cstdio>
#include <vector>

struct vtkSquallTracksProp::vtkInternals
{
  std::vector<sq_mark> Marks;
  std::vector<double> Points;
  bool Globe = false;
  vtkSquallImageOverlay Overlay;
};

vtkStandardNewMacro(vtkSquallTracksProp);

vtkSquallTracksProp::vtkSquallTracksProp()
  : Internals(new vtkInternals)
{
  this->PickableOff();
}

vtkSquallTracksProp::~vtkSquallTracksProp() = default;

void vtkSquallTracksProp::SetInputData(vtkPolyData* lines)
{
  vtkInternals& internals = *this->Internals;
  internals.Marks.clear();
  internals.Points.clear();
  if (!lines)
  {
    return;
  }
  vtkCellData* data = lines->GetCellData();
  auto* labels = vtkStringArray::SafeDownCast(data->GetAbstractArray("Label"));
  vtkDataArray *picked = data->GetArray("Picked"), *now = data->GetArray("Now"),
               *frame = lines->GetFieldData()->GetArray("Frame");
  internals.Globe = frame && frame->GetComponent(0, 3) != 0;
  vtkNew<vtkIdList> ids;
  for (vtkIdType line = 0; labels && picked && now && line < lines->GetNumberOfCells(); line++)
  {
    lines->GetCellPoints(line, ids);
    const auto count = static_cast<size_t>(ids->GetNumberOfIds());
    sq_mark mark{ 0, picked->GetTuple1(line) != 0, internals.Points.size() / 3, count,
      static_cast<size_t>(now->GetTuple1(line)), "" };
    snprintf(mark.label, sizeof mark.label, "%s", labels->GetValue(line).c_str());
    for (vtkIdType id : *ids)
    {
      const double* point = lines->GetPoint(id);
      internals.Points.insert(internals.Points.end(), point, point + 3);
    }
    if (mark.now < count)
    {
      internals.Marks.push_back(mark);
    }
  }
}

int vtkSquallTracksProp::RenderOverlay(vtkViewport* viewport)
{
  vtkInternals& internals = *this->Internals;
  auto* renderer = vtkRenderer::SafeDownCast(viewport);
  if (!renderer || renderer->GetSelector() || internals.Marks.empty())
  {
    return 0;
  }
  sq_sheet sheet = vtkSquallDrawing::SheetOf(renderer, this->Light);
  const int width = sheet.view.width, height = sheet.view.height;
  if (width < 1 || height < 1)
  {
    return 0;
  }
  std::vector<unsigned char> pixels(4 * static_cast<size_t>(width) * height);
  sheet.rgba = pixels.data();
  const sq_marks marks = { internals.Marks.data(), internals.Marks.size(),
    reinterpret_cast<double(*)[3]>(internals.Points.data()) };
  sq_draw_tracks(&sheet, &marks, internals.Globe, {});
  const int all[4] = { 0, width - 1, 0, height - 1 };
  internals.Overlay.Draw(renderer, width, height, all, sheet.rgba);
  return 1;
}

void vtkSquallTracksProp::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Internals->Overlay.ReleaseGraphicsResources(window);
}

void vtkSquallTracksProp::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Light: " << this->Light << "\n";
}
