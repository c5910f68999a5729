/**
 * @class vtkSquallImageOverlay
 * @brief Blends a premultiplied RGBA image over a renderer's viewport, pixel for pixel.
 *
 * vtkRayCastImageDisplayHelper stretches its image by a texel, which blurs it and shows at the
 * seams of tiled screenshots.
 */
#ifndef vtkSquallImageOverlay_h
#define vtkSquallImageOverlay_h

#include <vtkNew.h>

#include <memory>

class vtkOpenGLQuadHelper;
class vtkRenderer;
class vtkTextureObject;
class vtkWindow;

class vtkSquallImageOverlay
{
public:
  vtkSquallImageOverlay();
  ~vtkSquallImageOverlay();

  /**
   * An image smaller than the viewport is stretched over it. Only `pixels` (first and last column,
   * first and last row) hold anything. If `rgba` is null, the last image is drawn again.
   */
  void Draw(vtkRenderer* renderer, int width, int height, const int pixels[4], unsigned char* rgba);
  void ReleaseGraphicsResources(vtkWindow* window);

  // If this is set, the image lies behind everything that has a depth.
  bool Behind = false;

private:
  vtkNew<vtkTextureObject> Texture;
  std::unique_ptr<vtkOpenGLQuadHelper> Quad;
};

#endif
