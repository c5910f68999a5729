/**
 * @class vtkSquallMapper
 * @brief Lays the picture that a Squall representation paints over the opaque scene.
 *
 * While the window asks for an interactive rate, the picture has fewer pixels.
 */
#ifndef vtkSquallMapper_h
#define vtkSquallMapper_h

#include "squall/render.h"
#include "vtkSquallImageOverlay.h"
#include "vtkSquallTransfer.h"

#include <vtkAbstractVolumeMapper.h>

#include <string>
#include <vector>

class vtkSquallRepresentation;

/**
 * A frame, as the mapper and its representation fill it in by turns.
 */
struct vtkSquallFrame
{
  vtkDataObject* Data = nullptr;
  bool Hurry = false;
  squall_job Job{};
  // From Prepare.
  const double* Matrix = nullptr; // from the space that is painted to the data's; or none
  vtkSquallTransfer::Range Range =
    vtkSquallTransfer::Everything; // outside which there are no values
  squall_transfer Opacity{};       // of a second array, if it has samples

  // For Paint.
  squall_view View{};
  squall_transfer Transfer{};
  unsigned char* Pixels = nullptr;
  // From Paint.
  int Outline[4] = { 0, -1, 0, -1 };
};

class vtkSquallMapper : public vtkAbstractVolumeMapper
{
public:
  static vtkSquallMapper* New();
  vtkTypeMacro(vtkSquallMapper, vtkAbstractVolumeMapper);
  vtkSquallMapper(const vtkSquallMapper&) = delete;
  void operator=(const vtkSquallMapper&) = delete;

  vtkSquallRepresentation* Painter = nullptr;

  void Render(vtkRenderer* renderer, vtkVolume* volume) override;
  void ReleaseGraphicsResources(vtkWindow* window) override;

  /**
   * What Reset Camera frames. Echo outside is drawn all the same.
   */
  vtkSetVector6Macro(Bounds, double);
  using vtkAbstractVolumeMapper::GetBounds;
  double* GetBounds() override { return this->Bounds; }

protected:
  vtkSquallMapper() = default;
  ~vtkSquallMapper() override = default;

  int FillInputPortInformation(int port, vtkInformation* info) override;

private:
  void MakeView(vtkRenderer* renderer, vtkVolume* volume, int reduction, vtkSquallFrame& frame);
  void Draw(vtkRenderer* renderer, vtkVolume* volume, vtkSquallFrame& frame);

  vtkSquallImageOverlay Overlay;
  std::vector<unsigned char> Pixels;
  std::vector<float> Depths;
  vtkSquallTransfer Transfer;
  double FullSeconds = 0; // that a frame at full resolution would take, by the last one
  std::string LastError;
};

#endif
