#include "vtkSquallVolume.h"

#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkOpenGLRenderPass.h>

#include <utility>

vtkStandardNewMacro(vtkSquallVolume);

int vtkSquallVolume::RenderVolumetricGeometry(vtkViewport* viewport)
{
  vtkInformation* keys = this->GetPropertyKeys();
  int passes = keys ? keys->Length(vtkOpenGLRenderPass::RenderPasses()) : 0;
  this->Postponed = false;
  for (int i = 0; i < passes; i++)
  {
    this->Postponed |=
      keys->Get(vtkOpenGLRenderPass::RenderPasses(), i)->IsA("vtkDualDepthPeelingPass") != 0;
  }
  return this->Postponed ? 0 : this->Superclass::RenderVolumetricGeometry(viewport);
}

double* vtkSquallVolume::GetBounds()
{
  return this->InFrame ? this->Everywhere : this->Superclass::GetBounds();
}

int vtkSquallVolume::RenderOverlay(vtkViewport* viewport)
{
  this->InFrame = false;
  return std::exchange(this->Postponed, false)
    ? this->Superclass::RenderVolumetricGeometry(viewport)
    : 0;
}

void vtkSquallVolume::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
