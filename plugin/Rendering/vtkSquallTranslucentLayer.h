/**
 * @class vtkSquallTranslucentLayer
 * @brief Reads the colour and the depth of the nearest translucent surface at each pixel of a
 * renderer.
 */
#ifndef vtkSquallTranslucentLayer_h
#define vtkSquallTranslucentLayer_h

#include <vtkNew.h>

#include <vector>

class vtkOpenGLFramebufferObject;
class vtkRenderer;
class vtkWindow;

class vtkSquallTranslucentLayer
{
public:
  vtkSquallTranslucentLayer();
  ~vtkSquallTranslucentLayer();

  /**
   * Draws the translucent actors off screen, stretched over `width` by `height` pixels. Returns
   * false if there are none.
   */
  bool Capture(vtkRenderer* renderer, int width, int height);
  void ReleaseGraphicsResources(vtkWindow* window);

  std::vector<unsigned char> Colors; // These are RGBA, and not premultiplied.
  std::vector<float> Depths;

private:
  vtkNew<vtkOpenGLFramebufferObject> Framebuffer;
};

#endif
