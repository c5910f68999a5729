#include "vtkSquallDepths.h"

#include "render/resolution.h"
#include "vtkSquallOpenGL.h"

#include <vtkOpenGLFramebufferObject.h>
#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLState.h>
#include <vtkRenderer.h>

vtkSquallDepths::vtkSquallDepths() = default;
vtkSquallDepths::~vtkSquallDepths() = default;

// OpenGL shrinks the depths, so that only those that are needed leave the graphics card. It refuses
// if the window has several samples to a pixel, or depths of another format.
bool vtkSquallDepths::ReadReduced(vtkRenderer* renderer, int width, int height)
{
  auto* window = vtkOpenGLRenderWindow::SafeDownCast(renderer->GetRenderWindow());
  if (!window || this->Refused || window->GetRenderFramebuffer()->GetMultiSamples() > 0 ||
    window->GetStencilCapable())
  {
    return false;
  }
  int fullWidth, fullHeight, x, y;
  renderer->GetTiledSizeAndOrigin(&fullWidth, &fullHeight, &x, &y);
  vtkOpenGLState* state = window->GetState();
  vtkOpenGLState::ScopedglEnableDisable scissorTest(state, GL_SCISSOR_TEST);
  state->PushFramebufferBindings();
  this->Framebuffer->SetContext(window);
  if (this->Framebuffer->GetFBOIndex() == 0)
  {
    this->Framebuffer->PopulateFramebuffer(width, height, true, 1, VTK_UNSIGNED_CHAR, true, 32, 0);
  }
  this->Framebuffer->Resize(width, height);
  this->Framebuffer->Bind();
  window->GetRenderFramebuffer()->Bind(GL_READ_FRAMEBUFFER);
  state->vtkglDisable(GL_SCISSOR_TEST);
  glBlitFramebuffer(
    x, y, x + fullWidth, y + fullHeight, 0, 0, width, height, GL_DEPTH_BUFFER_BIT, GL_NEAREST);
  this->Refused = glGetError() != GL_NO_ERROR;
  this->Framebuffer->Bind(GL_READ_FRAMEBUFFER);
  this->Depths.resize(static_cast<size_t>(width) * height);
  glReadPixels(0, 0, width, height, GL_DEPTH_COMPONENT, GL_FLOAT, this->Depths.data());
  state->PopFramebufferBindings();
  return !this->Refused;
}

const float* vtkSquallDepths::Read(vtkRenderer* renderer, int width, int height)
{
  int fullWidth, fullHeight, x, y;
  renderer->GetTiledSizeAndOrigin(&fullWidth, &fullHeight, &x, &y);
  if (width == fullWidth || !this->ReadReduced(renderer, width, height))
  {
    this->Depths.resize(static_cast<size_t>(fullWidth) * fullHeight);
    renderer->GetRenderWindow()->GetZbufferData(
      x, y, x + fullWidth - 1, y + fullHeight - 1, this->Depths.data());
    sq_reduce_depths(this->Depths.data(), fullWidth, fullHeight, width, height);
  }
  return this->Depths.data();
}

void vtkSquallDepths::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Framebuffer->ReleaseGraphicsResources(window);
  this->Refused = false;
}
