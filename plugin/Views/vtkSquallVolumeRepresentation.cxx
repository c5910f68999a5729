#include "vtkSquallVolumeRepresentation.h"

#include "vtkSquallMapper.h"
#include "vtkSquallTree.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkLogger.h>
#include <vtkObjectFactory.h>
#include <vtkVolumeMapper.h>

#include <algorithm>
#include <cstring>

namespace
{
// Once in a process, and only in the log: having no GPU is no fault.
void NoteFallback(const squall_render_report& report)
{
  static bool noted = false;
  if (!noted && *report.backend_note && strcmp(report.backend, "cuda") != 0)
  {
    noted = true;
    vtkLogF(INFO, "Squall draws on the CPU, since %s.", report.backend_note);
  }
}
}

vtkStandardNewMacro(vtkSquallVolumeRepresentation);

vtkSquallVolumeRepresentation::vtkSquallVolumeRepresentation()
  : Renderer(squall_renderer_create())
{
}

vtkSquallVolumeRepresentation::~vtkSquallVolumeRepresentation()
{
  squall_renderer_destroy(this->Renderer);
}

const char* vtkSquallVolumeRepresentation::GetBackendInUse()
{
  return this->Renderer ? squall_renderer_report(this->Renderer).backend : "";
}

const char* vtkSquallVolumeRepresentation::GetBackendNote()
{
  return this->Renderer ? squall_renderer_report(this->Renderer).backend_note : "";
}

bool vtkSquallVolumeRepresentation::Prepare(vtkSquallFrame& frame)
{
  auto parts = vtkCompositeDataSet::GetDataSets(frame.Data);
  auto* image = parts.size() == 1 ? vtkImageData::SafeDownCast(parts[0]) : nullptr;
  if (!image && !parts.empty())
  {
    snprintf(frame.Job.message, sizeof frame.Job.message,
      "Squall draws one vtkImageData. Apply Resample To Image first.");
  }
  bool cellData;
  int component;
  vtkDataArray* array = image ? this->FindArray(image, cellData, component) : nullptr;
  if (!array || !this->Renderer)
  {
    return false;
  }
  vtkDataArray* opacities = this->FindOpacityArray(image, cellData, frame);
  if (*frame.Job.message)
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
      tree = vtkSquallTree::Build(image, own, cellData, part, &frame.Job);
    }
  };
  update(this->Tree, array, component);
  update(
    this->OpacityTree, opacities, opacities && opacities->GetNumberOfComponents() > 1 ? -1 : 0);
  vtkSquallTree* shape = opacities ? this->OpacityTree : this->Tree;
  this->Drawn = shape->GetTree() && this->Tree->GetTree() ? this->Refine(shape, frame) : nullptr;
  if (!this->Drawn)
  {
    return false;
  }
  frame.Matrix = this->Tree->GetMatrix();
  frame.View.globe = this->Tree->GetGlobe();
  squall_tree_info info = squall_tree_describe(this->Tree->GetTree());
  if (info.source_count == 0)
  {
    frame.Range = { info.min, info.max };
  }
  if (opacities)
  {
    info = squall_tree_describe(shape->GetTree());
    const double range[2] = { info.min, info.max };
    this->SampleOpacity(info.source_count == 0 ? range : nullptr, frame);
  }
  return true;
}

squall_tree* vtkSquallVolumeRepresentation::Refine(vtkSquallTree* tree, vtkSquallFrame&)
{
  return tree->GetTree();
}

bool vtkSquallVolumeRepresentation::Paint(vtkSquallFrame& frame)
{
  squall_render_options options = squall_render_defaults();
  options.blend = this->BlendMode == vtkVolumeMapper::MAXIMUM_INTENSITY_BLEND
    ? SQUALL_MAXIMUM_INTENSITY
    : this->BlendMode == vtkVolumeMapper::ISOSURFACE_BLEND ? SQUALL_ISOSURFACES
                                                           : SQUALL_COMPOSITE;
  options.surface_count = static_cast<int>(this->Isosurfaces.size());
  std::copy_n(this->Isosurfaces.begin(), std::min<int>(options.surface_count, SQUALL_MOST_SURFACES),
    options.surfaces);
  options.color_tree = this->OpacityTree ? this->Tree->GetTree() : nullptr;
  options.colors = &frame.Transfer;
  options.shade = this->Shade;
  options.specular = this->Specular;
  options.backend = static_cast<squall_backend>(this->Backend);
  options.quality = this->Quality;
  options.pool_bytes = this->GetPoolBytes();
  options.hurry = frame.Hurry;
  if (squall_render(this->Renderer, this->Drawn, &frame.View,
        this->OpacityTree ? &frame.Opacity : &frame.Transfer, &options, frame.Pixels,
        &frame.Job) != SQUALL_OK)
  {
    return false;
  }
  squall_render_report report = squall_renderer_report(this->Renderer);
  NoteFallback(report);
  std::copy_n(report.pixels, 4, frame.Outline);
  return true;
}
