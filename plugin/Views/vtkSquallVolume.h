/**
 * @class vtkSquallVolume
 * @brief The prop for a mapper that draws a finished image.
 *
 * With translucent geometry in the scene, ParaView asks volumes to take part in each pass of depth
 * peeling. An image cannot, so this prop sits them out and draws itself afterwards.
 */
#ifndef vtkSquallVolume_h
#define vtkSquallVolume_h

#include <vtkPVLODVolume.h>

class vtkSquallVolume : public vtkPVLODVolume
{
public:
  static vtkSquallVolume* New();
  vtkTypeMacro(vtkSquallVolume, vtkPVLODVolume);
  void PrintSelf(ostream& os, vtkIndent indent) override;
  vtkSquallVolume(const vtkSquallVolume&) = delete;
  void operator=(const vtkSquallVolume&) = delete;

  int RenderVolumetricGeometry(vtkViewport* viewport) override;
  int RenderOverlay(vtkViewport* viewport) override;

protected:
  vtkSquallVolume() = default;
  ~vtkSquallVolume() override = default;

private:
  bool Postponed = false;
};

#endif
