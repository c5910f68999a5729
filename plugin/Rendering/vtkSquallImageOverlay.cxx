#include "vtkSquallImageOverlay.h"

#include "vtkSquallOpenGL.h"

#include <vtkOpenGLQuadHelper.h>
#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLShaderCache.h>
#include <vtkOpenGLState.h>
#include <vtkRenderer.h>
#include <vtkShaderProgram.h>
#include <vtkTextureObject.h>

#include <algorithm>

namespace
{
// The quad lies on the far plane.
constexpr const char* VertexShader = R"(//VTK::System::Dec
in vec4 ndCoordIn;
in vec2 texCoordIn;
out vec2 texCoord;
void main() { gl_Position = vec4(ndCoordIn.xy, 1.0, 1.0); texCoord = texCoordIn; }
)";

constexpr const char* FragmentShader = R"(//VTK::System::Dec
//VTK::Output::Dec
in vec2 texCoord;
uniform sampler2D source;
void main() { gl_FragData[0] = texture2D(source, texCoord); }
)";
}

vtkSquallImageOverlay::vtkSquallImageOverlay() = default;
vtkSquallImageOverlay::~vtkSquallImageOverlay() = default;

void vtkSquallImageOverlay::Draw(
  vtkRenderer* renderer, int width, int height, const int pixels[4], unsigned char* rgba)
{
  auto* window = vtkOpenGLRenderWindow::SafeDownCast(renderer->GetRenderWindow());
  if (!window || pixels[0] > pixels[1])
  {
    return;
  }
  int size[2], origin[2];
  renderer->GetTiledSizeAndOrigin(&size[0], &size[1], &origin[0], &origin[1]);
  int filter = width == size[0] ? vtkTextureObject::Nearest : vtkTextureObject::Linear;
  this->Texture->SetContext(window);
  this->Texture->SetMinificationFilter(filter);
  this->Texture->SetMagnificationFilter(filter);
  this->Texture->SetWrapS(vtkTextureObject::ClampToEdge);
  this->Texture->SetWrapT(vtkTextureObject::ClampToEdge);
  if (this->Texture->GetHandle() && static_cast<int>(this->Texture->GetWidth()) == width &&
    static_cast<int>(this->Texture->GetHeight()) == height)
  {
    this->Texture->Activate();
    if (rgba)
    {
      glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    }
  }
  else
  {
    this->Texture->Create2DFromRaw(width, height, 4, VTK_UNSIGNED_CHAR, rgba);
    this->Texture->Activate();
  }
  if (!this->Quad)
  {
    this->Quad = std::make_unique<vtkOpenGLQuadHelper>(window, VertexShader, FragmentShader, "");
  }
  if (this->Quad->Program && window->GetShaderCache()->ReadyShaderProgram(this->Quad->Program))
  {
    vtkOpenGLState* state = window->GetState();
    vtkOpenGLState::ScopedglEnableDisable depthTest(state, GL_DEPTH_TEST);
    vtkOpenGLState::ScopedglEnableDisable blend(state, GL_BLEND);
    vtkOpenGLState::ScopedglEnableDisable scissorTest(state, GL_SCISSOR_TEST);
    vtkOpenGLState::ScopedglBlendFuncSeparate blendFunction(state);
    vtkOpenGLState::ScopedglScissor scissor(state);
    vtkOpenGLState::ScopedglDepthMask depthMask(state);
    vtkOpenGLState::ScopedglDepthFunc depthFunction(state);
    state->SetEnumState(GL_DEPTH_TEST, this->Behind);
    state->vtkglDepthMask(GL_FALSE);
    state->vtkglDepthFunc(GL_LEQUAL);
    state->vtkglEnable(GL_BLEND);
    state->vtkglBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    // A software renderer pays for each pixel, even a transparent one.
    int left = std::max((pixels[0] - 1) * size[0] / width, 0);
    int bottom = std::max((pixels[2] - 1) * size[1] / height, 0);
    int right = std::min((pixels[1] + 2) * size[0] / width, size[0]);
    int top = std::min((pixels[3] + 2) * size[1] / height, size[1]);
    state->vtkglEnable(GL_SCISSOR_TEST);
    state->vtkglScissor(origin[0] + left, origin[1] + bottom, right - left, top - bottom);
    this->Quad->Program->SetUniformi("source", this->Texture->GetTextureUnit());
    this->Quad->Render();
  }
  this->Texture->Deactivate();
}

void vtkSquallImageOverlay::ReleaseGraphicsResources(vtkWindow* window)
{
  this->Texture->ReleaseGraphicsResources(window);
  this->Quad.reset();
}
