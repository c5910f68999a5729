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

  ///@{
  /**
   * The mapper's bounds are those of the storms, for the camera to frame. Faint echo and shadows
   * lie outside them, so from the start of a frame to its end the bounds are endless, and nothing
   * culls the volume.
   */
  void SetInFrame(bool inFrame) { this->InFrame = inFrame; }
  double* GetBounds() override;
  using Superclass::GetBounds;
  ///@}

protected:
  vtkSquallVolume() = default;
  ~vtkSquallVolume() override = default;

private:
  bool Postponed = false;
  bool InFrame = false;
  double Everywhere[6] = { -1e7, 1e7, -1e7, 1e7, -1e7, 1e7 };
};

#endif
