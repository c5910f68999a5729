#include "vtkSquallVolumeMapper.h"

#include "grid/info.h"
#include "render/refinement.h"
#include "render/sheet.h"
#include "vtkSquallDrawing.h"
#include "vtkSquallTree.h"

#include <vtkCompositeDataSet.h>
#include <vtkContourValues.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkLogger.h>
#include <vtkObjectFactory.h>
#include <vtkVolumeMapper.h>
#include <vtkVolumeProperty.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace
{
bool IsOnDevice(const char* backend)
{
  return strcmp(backend, "cuda") == 0 || strcmp(backend, "opencl") == 0;
}

// Having no GPU is no fault, so this goes only to the log, and only once in a process.
void NoteFallback(const squall_render_report& report)
{
  static bool noted = false;
  if (!noted && *report.backend_note && !IsOnDevice(report.backend))
  {
    noted = true;
    vtkLogF(INFO, "Squall draws on the CPU, since %s.", report.backend_note);
  }
}
}

struct vtkSquallVolumeMapper::vtkInternals
{
  ~vtkInternals()
  {
    this->EndRefinement(nullptr, nullptr);
    squall_renderer_destroy(this->Renderer);
  }

  bool StartRefinement(
    const sq_frame_request& request, const vtkSquallRefinement::Progress& progress)
  {
    this->EndRefinement(nullptr, nullptr);
    this->Progress = progress;
    this->Refinement = sq_refinement_start(
      this->Renderer, &request,
      [](void* user) { *static_cast<vtkInternals*>(user)->Progress = vtkSquallRefinement::Ready; },
      this);
    return this->Refinement != nullptr;
  }

  // Returns whether it had drawn the picture that is wanted.
  bool EndRefinement(const sq_frame_request* wanted, unsigned char* pixels)
  {
    const bool drawn = sq_refinement_end(std::exchange(this->Refinement, nullptr), wanted, pixels);
    if (const vtkSquallRefinement::Progress progress = std::exchange(this->Progress, nullptr))
    {
      *progress = vtkSquallRefinement::Spent;
    }
    return drawn;
  }

  squall_renderer* Renderer = squall_renderer_create();
  sq_refinement* Refinement = nullptr;
  vtkSquallRefinement::Progress Progress;
  // These are copies, since a refinement may be using the renderer.
  std::string Backend = this->Renderer ? squall_renderer_report(this->Renderer).backend : "", Note;
};

vtkStandardNewMacro(vtkSquallVolumeMapper);

vtkSquallVolumeMapper::vtkSquallVolumeMapper()
  : Internals(new vtkInternals)
{
  const squall_render_options defaults = squall_render_defaults();
  this->SunAzimuth = defaults.sun_azimuth_deg;
  this->SunElevation = defaults.sun_elevation_deg;
  this->GroundShadows = defaults.ground_shadows;
}

vtkSquallVolumeMapper::~vtkSquallVolumeMapper() = default;

const char* vtkSquallVolumeMapper::GetBackendInUse()
{
  return this->Internals->Backend.c_str();
}

const char* vtkSquallVolumeMapper::GetBackendNote()
{
  return this->Internals->Note.c_str();
}

bool vtkSquallVolumeMapper::Prepare(vtkSquallDrawing& drawing)
{
  auto parts = vtkCompositeDataSet::GetDataSets(drawing.Data);
  auto* image = parts.size() == 1 ? vtkImageData::SafeDownCast(parts[0]) : nullptr;
  if (!image && !parts.empty())
  {
    snprintf(drawing.Job.message, sizeof drawing.Job.message,
      "Squall draws one vtkImageData. Apply Resample To Image first.");
  }
  const Scalars scalars = image ? this->FindScalars(image, drawing) : Scalars{};
  vtkDataArray* array = scalars.Array;
  if (!array || !this->Internals->Renderer)
  {
    return false;
  }
  vtkDataArray* opacities = this->FindOpacityArray(image, scalars, drawing);
  if (*drawing.Job.message)
  {
    return false;
  }
  // Two fields must lie on one grid, so both come from the reader or neither does.
  bool attached =
    vtkSquallTree::Find(image, array) && (!opacities || vtkSquallTree::Find(image, opacities));
  auto update = [&](vtkSmartPointer<vtkSquallTree>& tree, vtkDataArray* own, int part)
  {
    if (!own || attached)
    {
      tree = vtkSquallTree::Find(image, own);
    }
    else if (!tree || !tree->StandsFor(image, own, part) || tree == vtkSquallTree::Find(image, own))
    {
      tree = vtkSquallTree::Build(image, own, scalars.OnCells, part, &drawing.Job);
    }
  };
  update(this->Tree, array, scalars.Component);
  update(
    this->OpacityTree, opacities, opacities && opacities->GetNumberOfComponents() > 1 ? -1 : 0);
  vtkSquallTree* shape = opacities ? this->OpacityTree : this->Tree;
  this->Drawn = shape->GetTree() && this->Tree->GetTree() ? this->Refine(shape, drawing) : nullptr;
  if (!this->Drawn)
  {
    return false;
  }
  drawing.MixesTranslucent =
    this->Look == SQUALL_LIT && this->BlendMode != vtkVolumeMapper::MAXIMUM_INTENSITY_BLEND;
  drawing.Tree = this->Drawn;
  drawing.CanDrawLater = !IsOnDevice(this->GetBackendInUse());
  drawing.Matrix = this->Tree->GetMatrix();
  drawing.View.globe = this->Tree->GetGlobe();
  squall_tree_info info = squall_tree_describe(this->Tree->GetTree());
  if (!sq_is_radar(&info))
  {
    drawing.Range = { info.min, info.max };
  }
  if (opacities)
  {
    info = squall_tree_describe(shape->GetTree());
    const double range[2] = { info.min, info.max };
    this->SampleOpacity(sq_is_radar(&info) ? nullptr : range, drawing);
  }
  return true;
}

squall_tree* vtkSquallVolumeMapper::Refine(vtkSquallTree* tree, vtkSquallDrawing&)
{
  return tree->GetTree();
}

bool vtkSquallVolumeMapper::Draw(vtkSquallDrawing& drawing)
{
  squall_render_options& options = drawing.Options;
  options = squall_render_defaults();
  options.look = static_cast<squall_look>(this->Look);
  options.part_clip_count = this->GetCropping() ? 6 : 0;
  options.sun_azimuth_deg = this->SunAzimuth;
  options.sun_elevation_deg = this->SunElevation;
  options.ground_shadows = drawing.FrontOnly ? 0 : this->GroundShadows;
  options.blend = this->BlendMode == vtkVolumeMapper::MAXIMUM_INTENSITY_BLEND
    ? SQUALL_MAXIMUM_INTENSITY
    : this->BlendMode == vtkVolumeMapper::ISOSURFACE_BLEND ? SQUALL_ISOSURFACES
                                                           : SQUALL_COMPOSITE;
  vtkContourValues* surfaces = drawing.Property->GetIsoSurfaceValues();
  options.surface_count = surfaces->GetNumberOfContours();
  std::copy_n(surfaces->GetValues(), std::min<int>(options.surface_count, SQUALL_MOST_SURFACES),
    options.surfaces);
  options.color_tree = this->OpacityTree ? this->Tree->GetTree() : nullptr;
  options.colors = &drawing.Transfer;
  options.shade = drawing.Property->GetShade();
  options.specular = drawing.Property->GetSpecular();
  options.backend = static_cast<squall_backend>(this->Backend);
  options.device = this->Device;
  options.quality = this->Quality;
  options.pool_bytes = this->GetPoolBytes();
  options.hurry = drawing.Moving;
  const sq_frame_request request{ this->Drawn, &drawing.View,
    this->OpacityTree ? &drawing.Opacity : &drawing.Transfer, &options };
  vtkInternals& internals = *this->Internals;
  if (drawing.Later)
  {
    return internals.StartRefinement(request, drawing.Later);
  }
  drawing.DrawnEarlier = internals.EndRefinement(&request, drawing.Pixels);
  if (drawing.DrawnEarlier)
  {
    std::copy_n(squall_renderer_report(internals.Renderer).pixels, 4, drawing.Outline);
  }
  else if (sq_render_sheet(internals.Renderer, &request, drawing.Whole, drawing.Offset,
             drawing.Pixels, drawing.Outline, &drawing.Job) != SQUALL_OK)
  {
    return false;
  }
  const squall_render_report report = squall_renderer_report(internals.Renderer);
  internals.Backend = report.backend;
  internals.Note = report.backend_note;
  NoteFallback(report);
  drawing.OnDevice = IsOnDevice(report.backend);
  return true;
}

void vtkSquallVolumeMapper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "BlendMode: " << this->BlendMode << "\n";
  os << indent << "Look: " << this->Look << "\n";
  os << indent << "SunAzimuth: " << this->SunAzimuth << "\n";
  os << indent << "SunElevation: " << this->SunElevation << "\n";
  os << indent << "GroundShadows: " << this->GroundShadows << "\n";
  os << indent << "Quality: " << this->Quality << "\n";
  os << indent << "Backend: " << this->Backend << "\n";
  os << indent << "Device: " << this->Device << "\n";
}
