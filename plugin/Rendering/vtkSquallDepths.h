/**
 * @class vtkSquallDepths
 * @brief Reads the depths of a renderer's opaque scene, at the size of the picture that needs them.
 */
#ifndef vtkSquallDepths_h
#define vtkSquallDepths_h

#include <vtkNew.h>

#include <vector>

class vtkOpenGLFramebufferObject;
class vtkRenderer;
class vtkWindow;

class vtkSquallDepths
{
public:
  vtkSquallDepths();
  ~vtkSquallDepths();

  /**
   * Returns the depth under the centre of each pixel, if `width` by `height` of them cover the
   * viewport. The result lasts until the next call.
   */
  const float* Read(vtkRenderer* renderer, int width, int height);
  void ReleaseGraphicsResources(vtkWindow* window);

private:
  bool ReadReduced(vtkRenderer* renderer, int width, int height);

  vtkNew<vtkOpenGLFramebufferObject> Framebuffer;
  std::vector<float> Depths;
  bool Refused = false; // OpenGL cannot scale this window's depths.
};

#endif
