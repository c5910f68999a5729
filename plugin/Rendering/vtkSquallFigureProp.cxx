#include "vtkSquallFigureProp.h"

#include "figure/words.h"
#include "vtkSquallImageOverlay.h"
#include "vtkSquallShown.h"
#include "vtkSquallTree.h"
#include "vtkSquallUtilities.h"

#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkRenderer.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace
{
// An image, which is drawn anew only when something that it depends on has changed.
struct Layer
{
  // Returns whether the sheet, which gets the layer's pixels, must be drawn.
  bool Begin(sq_sheet& sheet, std::vector<double> key, std::string words = {})
  {
    key.insert(key.end(),
      { 1.0 * sheet.view.width, 1.0 * sheet.view.height, 1.0 * sheet.whole[0], 1.0 * sheet.whole[1],
        1.0 * sheet.offset[0], 1.0 * sheet.offset[1] });
    this->Stale |= key != this->Key || words != this->Words;
    this->Key = std::move(key);
    this->Words = std::move(words);
    this->Pixels.resize(4 * static_cast<size_t>(sheet.view.width) * sheet.view.height);
    sheet.rgba = this->Pixels.data();
    return this->Stale;
  }

  // Blends the rows from `bottom` to `top`.
  void Blend(vtkRenderer* renderer, const sq_sheet& sheet, int bottom, int top)
  {
    const int pixels[4] = { 0, sheet.view.width - 1, std::max(bottom, 0),
      std::min(top, sheet.view.height - 1) };
    if (pixels[2] <= pixels[3])
    {
      this->Overlay.Draw(
        renderer, sheet.view.width, sheet.view.height, pixels, this->Stale ? sheet.rgba : nullptr);
      this->Stale = false;
    }
  }

  vtkSquallImageOverlay Overlay;
  std::vector<unsigned char> Pixels;
  std::vector<double> Key;
  std::string Words;
  bool Stale = true;
};
}

struct vtkSquallFigureProp::vtkInternals
{
  std::vector<sq_rectangle> KeepOutsOn(const sq_sheet& sheet) const
  {
    std::vector<sq_rectangle> taken;
    taken.reserve(this->KeepOuts.size());
    for (const auto& box : this->KeepOuts)
    {
      taken.push_back({ box[0] * sheet.whole[0], (1 - box[3]) * sheet.whole[1],
        box[1] * sheet.whole[0], (1 - box[2]) * sheet.whole[1] });
    }
    return taken;
  }

  // Lists all that the ground depends on, besides the size of the sheet.
  std::vector<double> GroundKey(const sq_sheet& sheet, vtkMTimeType time) const
  {
    std::vector<double> key(sheet.view.view, sheet.view.view + 16);
    key.insert(key.end(), sheet.view.projection, sheet.view.projection + 16);
    key.insert(key.end(), this->Region.begin(), this->Region.end());
    key.push_back(static_cast<double>(time));
    for (const auto& box : this->KeepOuts)
    {
      key.insert(key.end(), box.begin(), box.end());
    }
    return key;
  }

  void DrawGround(const sq_sheet& sheet, const sq_subject& subject) const
  {
    const std::vector<sq_rectangle> taken = this->KeepOutsOn(sheet);
    sq_draw_ground(
      &sheet, this->Geography.get(), &subject, taken.data(), static_cast<int>(taken.size()));
    if (!this->Region.empty())
    {
      sq_crop_ground(&sheet, this->Geography.get(), this->Region.data());
    }
  }

  void DrawLegend(vtkRenderer* renderer, sq_sheet sheet, const vtkSquallShown::Entry& entry)
  {
    const squall_transfer& colors = entry.Drawing.Transfer;
    sq_quantity quantity;
    if (!entry.IsOnShow() || !sq_quantity_is_named(entry.Field.c_str(), &quantity))
    {
      return;
    }
    std::vector<double> key(colors.rgba, colors.rgba + 4 * static_cast<size_t>(colors.count));
    key.insert(key.end(), { colors.min, colors.max, sheet.light ? 1.0 : 0.0 });
    if (this->Legend.Begin(sheet, key, entry.Field))
    {
      std::fill(this->Legend.Pixels.begin(), this->Legend.Pixels.end(), 0);
      sq_draw_legend(&sheet, quantity, &colors, false);
    }
    this->Legend.Blend(renderer, sheet, 0, VTK_INT_MAX);
  }

  vtkSmartPointer<vtkImageData> Image;
  vtkSmartPointer<vtkSquallScene> Scene;
  std::vector<std::string> Shapefiles;
  std::vector<std::array<double, 4>> KeepOuts;
  std::vector<double> Region;
  bool InFrame = false;
  double Everywhere[6] = { -1e5, 1e5, -1e5, 1e5, -1e5, 1e5 };

  std::shared_ptr<sq_geography> Geography;
  std::tuple<std::vector<double>, std::vector<std::string>, std::string> GeographyFrom;
  sq_subject Subject{};
  Layer Ground, Marks, Caption, Legend;
};

vtkStandardNewMacro(vtkSquallFigureProp);

vtkSquallFigureProp::vtkSquallFigureProp()
  : Internals(new vtkInternals)
{
  this->Internals->Ground.Overlay.Behind = true;
  this->PickableOff();
}

vtkSquallFigureProp::~vtkSquallFigureProp() = default;

void vtkSquallFigureProp::SetInputData(vtkImageData* image)
{
  const bool any = image && image->GetFieldData()->HasArray("Frame");
  this->Internals->Image = image;
  this->Internals->Scene = any ? vtkSquallScene::Find(image, this) : nullptr;
  this->Modified();
}

vtkImageData* vtkSquallFigureProp::GetInputData()
{
  return this->Internals->Image;
}

void vtkSquallFigureProp::AddShapefile(const char* path)
{
  if (path && *path)
  {
    this->Internals->Shapefiles.emplace_back(path);
    this->Modified();
  }
}

void vtkSquallFigureProp::ClearShapefiles()
{
  this->Internals->Shapefiles.clear();
  this->Modified();
}

int vtkSquallFigureProp::GetNumberOfShapefiles()
{
  return static_cast<int>(this->Internals->Shapefiles.size());
}

const char* vtkSquallFigureProp::GetShapefile(int index)
{
  return index >= 0 && index < this->GetNumberOfShapefiles()
    ? this->Internals->Shapefiles[index].c_str()
    : nullptr;
}

void vtkSquallFigureProp::AddKeepOut(double left, double right, double bottom, double top)
{
  this->Internals->KeepOuts.push_back({ left, right, bottom, top });
}

void vtkSquallFigureProp::ClearKeepOuts()
{
  this->Internals->KeepOuts.clear();
}

void vtkSquallFigureProp::SetRegion(const double* box)
{
  this->Internals->Region.assign(box, box ? box + 6 : box);
  this->Internals->InFrame = box != nullptr;
}

double* vtkSquallFigureProp::GetBounds()
{
  return this->Internals->InFrame ? this->Internals->Everywhere : nullptr;
}

// The land is read again only if the place, the frame or the files have changed.
bool vtkSquallFigureProp::UpdateGeography()
{
  vtkInternals& internals = *this->Internals;
  const squall_frame& frame = internals.Scene->Frame;
  const squall_dataset_info info = squall_dataset_describe(internals.Scene->Dataset.get());
  std::vector<double> place(info.coverage_km, info.coverage_km + 4);
  place.insert(place.end(),
    { frame.map.latitude_deg, frame.map.longitude_deg, frame.exaggeration,
      frame.globe ? 1.0 : 0.0 });
  auto from = std::make_tuple(place, internals.Shapefiles, this->Folder);
  if (from != internals.GeographyFrom)
  {
    internals.GeographyFrom = from;
    std::vector<const char*> paths(internals.Shapefiles.size());
    std::transform(internals.Shapefiles.begin(), internals.Shapefiles.end(), paths.begin(),
      [](const std::string& path) { return path.c_str(); });
    sq_geography_options options{ frame, info, this->Folder.c_str(), static_cast<int>(paths.size()),
      paths.data() };
    squall_job job = vtkSquallUtilities::JobOf(this);
    sq_geography* geography = nullptr;
    if (sq_geography_read(&options, &geography, &job) != SQUALL_OK)
    {
      // A shapefile that cannot be read does not take the land with it.
      vtkErrorMacro(<< job.message);
      options.shapefile_count = 0;
      sq_geography_read(&options, &geography, &job);
    }
    internals.Geography.reset(geography, sq_geography_free);
  }
  return internals.Geography != nullptr;
}

int vtkSquallFigureProp::RenderOpaqueGeometry(vtkViewport* viewport)
{
  vtkInternals& internals = *this->Internals;
  auto* renderer = vtkRenderer::SafeDownCast(viewport);
  if (!renderer || renderer->GetSelector() || !internals.Scene || !this->UpdateGeography())
  {
    return 0;
  }
  const squall_dataset* dataset = internals.Scene->Dataset.get();
  const squall_dataset_info info = squall_dataset_describe(dataset);
  const vtkSquallTree* tree =
    vtkSquallTree::Find(internals.Image, internals.Image->GetPointData()->GetArray(0));
  const unsigned parts = this->Land * SQ_PART_LAND | this->Borders * SQ_PART_BORDERS |
    this->Towns * SQ_PART_TOWNS | this->Radars * SQ_PART_RADARS |
    this->ConeOfSilence * SQ_PART_CONE | this->Caption * SQ_PART_CAPTION;
  internals.Subject = { parts, internals.Scene->Frame,
    squall_dataset_time(dataset, internals.Scene->Step), tree ? tree->GetTree() : nullptr, nullptr,
    nullptr, nullptr, info.site_count, info.sites, nullptr,
    std::equal(this->SectionEnds, this->SectionEnds + 2, this->SectionEnds + 2)
      ? nullptr
      : this->SectionEnds };
  sq_sheet sheet = vtkSquallDrawing::SheetOf(renderer, this->Light);
  if (sheet.view.width < 1 || sheet.view.height < 1)
  {
    return 0;
  }
  if (internals.Ground.Begin(sheet, internals.GroundKey(sheet, this->GetMTime())))
  {
    internals.DrawGround(sheet, internals.Subject);
  }
  internals.Ground.Blend(renderer, sheet, 0, VTK_INT_MAX);
  return 1;
}

int vtkSquallFigureProp::RenderOverlay(vtkViewport* viewport)
{
  vtkInternals& internals = *this->Internals;
  internals.InFrame = false;
  auto* renderer = vtkRenderer::SafeDownCast(viewport);
  if (!renderer || renderer->GetSelector() || !internals.Scene || !internals.Geography)
  {
    return 0;
  }
  sq_subject subject = internals.Subject;
  const vtkSquallShown* shown = vtkSquallShown::Of(renderer);
  const vtkSquallShown::Entry& entry = shown->Solid.IsOnShow() ? shown->Solid : shown->Flat;
  const vtkSquallDrawing& drawing = entry.Drawing;
  subject.field = entry.IsOnShow() ? entry.Field.c_str() : nullptr;
  subject.plan = drawing.PlanView ? sq_plan_view_content(drawing.PlanView.get()) : nullptr;
  const squall_tree_info drawn =
    drawing.Tree ? squall_tree_describe(drawing.Tree) : squall_tree_info{};
  if (drawn.source_count > 0)
  {
    subject.tree = drawing.Tree;
    subject.opacity = drawing.Opacity.rgba ? &drawing.Opacity : &drawing.Transfer;
    subject.options = &drawing.Options;
  }
  // An opaque layer would hide the lines and the labels, so they are drawn once more.
  const bool covered =
    subject.plan || (subject.options && subject.options->blend == SQUALL_MAXIMUM_INTENSITY);
  sq_sheet sheet = vtkSquallDrawing::SheetOf(renderer, this->Light);
  if (sheet.view.width < 1 || sheet.view.height < 1)
  {
    return 0;
  }
  if (covered)
  {
    subject.parts &= ~static_cast<unsigned>(SQ_PART_LAND);
    if (internals.Marks.Begin(
          sheet, internals.GroundKey(sheet, this->GetMTime()), subject.plan ? "plan" : ""))
    {
      internals.DrawGround(sheet, subject);
    }
    internals.Marks.Overlay.Behind = subject.plan != nullptr;
    internals.Marks.Blend(renderer, sheet, 0, VTK_INT_MAX);
  }
  if (this->Legend)
  {
    internals.DrawLegend(renderer, sheet, entry);
  }
  const sq_caption_words words = sq_words_for(&subject);
  if (internals.Caption.Begin(sheet, { static_cast<double>(this->GetMTime()) },
        std::string(words.title) + words.time + words.notice + words.note))
  {
    std::fill(internals.Caption.Pixels.begin(), internals.Caption.Pixels.end(), 0);
    sq_draw_caption(&sheet, &subject);
  }
  // A software renderer pays for each pixel, so only the two strips of the caption are blended.
  int strips[2];
  sq_caption_strips(&sheet, strips);
  const int low = strips[0] - sheet.offset[1];
  internals.Caption.Blend(renderer, sheet, 0, low);
  internals.Caption.Blend(
    renderer, sheet, std::max(strips[1] - sheet.offset[1], low + 4), VTK_INT_MAX);
  return 1;
}

void vtkSquallFigureProp::ReleaseGraphicsResources(vtkWindow* window)
{
  for (Layer* layer : { &this->Internals->Ground, &this->Internals->Marks,
         &this->Internals->Caption, &this->Internals->Legend })
  {
    layer->Overlay.ReleaseGraphicsResources(window);
    layer->Key.clear();
  }
}

void vtkSquallFigureProp::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Land: " << this->Land << "\n";
  os << indent << "Borders: " << this->Borders << "\n";
  os << indent << "Towns: " << this->Towns << "\n";
  os << indent << "Radars: " << this->Radars << "\n";
  os << indent << "ConeOfSilence: " << this->ConeOfSilence << "\n";
  os << indent << "Caption: " << this->Caption << "\n";
  os << indent << "Legend: " << this->Legend << "\n";
  os << indent << "Light: " << this->Light << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "SectionEnds", this->SectionEnds, 4);
  os << indent << "Folder: " << this->Folder << "\n";
  os << indent << "NumberOfShapefiles: " << this->GetNumberOfShapefiles() << "\n";
}
