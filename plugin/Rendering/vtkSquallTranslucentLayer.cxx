#include "vtkSquallTranslucentLayer.h"

#include "vtkSquallOpenGL.h"

#include <vtkInformation.h>
#include <vtkOpenGLActor.h>
#include <vtkOpenGLFramebufferObject.h>
#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLState.h>
#include <vtkPropCollection.h>
#include <vtkRenderer.h>
#include <vtkSmartPointer.h>

namespace
{
std::vector<vtkActor*> FindTranslucentActors(vtkRenderer* renderer)
{
  std::vector<vtkActor*> actors;
  vtkCollectionSimpleIterator iterator;
  vtkPropCollection* props = renderer->GetViewProps();
  props->InitTraversal(iterator);
  while (vtkProp* prop = props->GetNextProp(iterator))
  {
    auto* actor = vtkActor::SafeDownCast(prop);
    if (actor && actor->GetVisibility() && actor->HasTranslucentPolygonalGeometry())
    {
      actors.push_back(actor);
    }
  }
  return actors;
}

// A translucent actor writes its depth only if its keys say so.
void DrawWithDepth(vtkActor* actor, vtkRenderer* renderer)
{
  vtkSmartPointer<vtkInformation> keys = actor->GetPropertyKeys();
  if (!keys)
  {
    keys = vtkSmartPointer<vtkInformation>::New();
    actor->SetPropertyKeys(keys);
  }
  keys->Set(vtkOpenGLActor::GLDepthMaskOverride(), 1);
  actor->RenderTranslucentPolygonalGeometry(renderer);
  keys->Remove(vtkOpenGLActor::GLDepthMaskOverride());
}
}

vtkSquallTranslucentLayer::vtkSquallTranslucentLayer() = default;
vtkSquallTranslucentLayer::~vtkSquallTranslucentLayer() = default;

bool vtkSquallTranslucentLayer::Capture(vtkRenderer* renderer, int width, int height)
{
  auto* window = vtkOpenGLRenderWindow::SafeDownCast(renderer->GetRenderWindow());
  const std::vector<vtkActor*> actors = FindTranslucentActors(renderer);
  if (!window || actors.empty())
  {
    return false;
  }
  vtkOpenGLState* state = window->GetState();
  vtkOpenGLState::ScopedglViewport viewport(state);
  vtkOpenGLState::ScopedglClearColor clearColor(state);
  vtkOpenGLState::ScopedglDepthMask depthMask(state);
  vtkOpenGLState::ScopedglEnableDisable blend(state, GL_BLEND);
  vtkOpenGLState::ScopedglEnableDisable depthTest(state, GL_DEPTH_TEST);
  vtkOpenGLState::ScopedglEnableDisable scissorTest(state, GL_SCISSOR_TEST);
  state->PushFramebufferBindings();
  this->Framebuffer->SetContext(window);
  if (this->Framebuffer->GetFBOIndex() == 0)
  {
    this->Framebuffer->PopulateFramebuffer(width, height, true, 1, VTK_UNSIGNED_CHAR, true, 32, 0);
  }
  this->Framebuffer->Resize(width, height);
  this->Framebuffer->Bind();
  this->Framebuffer->ActivateBuffer(0);
  state->vtkglViewport(0, 0, width, height);
  state->vtkglDisable(GL_SCISSOR_TEST);
  state->vtkglDisable(GL_BLEND);
  state->vtkglEnable(GL_DEPTH_TEST);
  state->vtkglDepthMask(GL_TRUE);
  state->vtkglClearColor(0, 0, 0, 0);
  state->vtkglClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  for (vtkActor* actor : actors)
  {
    DrawWithDepth(actor, renderer);
  }
  this->Depths.resize(static_cast<size_t>(width) * height);
  this->Colors.resize(4 * this->Depths.size());
  glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, this->Colors.data());
  glReadPixels(0, 0, width, height, GL_DEPTH_COMPONENT, GL_FLOAT, this->Depths.data());
  state->PopFramebufferBindings();
  return true;
}

void vtkSquallTranslucentLayer::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Framebuffer->ReleaseGraphicsResources(window);
}
