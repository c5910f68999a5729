#include "vtkSquallVolumeRepresentation.h"

#include "vtkSquallMapper.h"
#include "vtkSquallTree.h"

#include <vtkCompositeDataSet.h>
#include <vtkImageData.h>
#include <vtkLogger.h>
#include <vtkObjectFactory.h>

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
  if (vtkSquallTree* attached = vtkSquallTree::Find(image, array))
  {
    this->Tree = attached;
  }
  else if (!this->Tree || !this->Tree->StandsFor(image, array, component))
  {
    this->Tree = vtkSquallTree::Build(image, array, cellData, component, &frame.Job);
  }
  this->Drawn = this->Tree->GetTree() ? this->Refine(this->Tree, frame) : nullptr;
  if (!this->Drawn)
  {
    return false;
  }
  frame.Matrix = this->Tree->GetMatrix();
  squall_tree_info info = squall_tree_describe(this->Tree->GetTree());
  if (info.source_count == 0)
  {
    frame.Range[0] = info.min;
    frame.Range[1] = info.max;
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
  options.blend = this->BlendMode == 1 ? SQUALL_MAXIMUM_INTENSITY : SQUALL_COMPOSITE;
  options.shade = this->Shade;
  options.specular = this->Specular;
  options.backend = static_cast<squall_backend>(this->Backend);
  options.quality = this->Quality;
  options.pool_bytes = this->GetPoolBytes();
  options.hurry = frame.Hurry;
  if (squall_render(this->Renderer, this->Drawn, &frame.View, &frame.Transfer, &options,
        frame.Pixels, &frame.Job) != SQUALL_OK)
  {
    return false;
  }
  squall_render_report report = squall_renderer_report(this->Renderer);
  NoteFallback(report);
  std::copy_n(report.pixels, 4, frame.Outline);
  return true;
}
