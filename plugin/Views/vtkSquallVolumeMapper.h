/**
 * @class vtkSquallVolumeMapper
 * @brief Draws an image with Squall's ray caster, against the depth of the opaque scene.
 *
 * An array straight from vtkNEXRADReader is drawn from the full-resolution tree behind it, and any
 * other from a tree that is built on first use. While the window asks for an interactive rate, the
 * picture has fewer pixels and does not wait for bricks.
 */
#ifndef vtkSquallVolumeMapper_h
#define vtkSquallVolumeMapper_h

#include "SquallViewsModule.h"

#include <vtkVolumeMapper.h>

#include <memory>

class SQUALLVIEWS_EXPORT vtkSquallVolumeMapper : public vtkVolumeMapper
{
public:
  static vtkSquallVolumeMapper* New();
  vtkTypeMacro(vtkSquallVolumeMapper, vtkVolumeMapper);

  vtkSetMacro(Quality, double);

  /**
   * For unpacked bricks, in MiB.
   */
  vtkSetMacro(MemoryBudget, int);

  /**
   * A squall_backend.
   */
  vtkSetMacro(Backend, int);

  ///@{
  /**
   * Of the last frame: "cuda" or the instruction set, and the card or why there is none.
   */
  const char* GetBackendInUse();
  const char* GetBackendNote();
  ///@}

  void Render(vtkRenderer* renderer, vtkVolume* volume) override;
  void ReleaseGraphicsResources(vtkWindow* window) override;

  /**
   * What Reset Camera frames. Echo outside is drawn all the same.
   */
  vtkSetVector6Macro(Bounds, double);
  using vtkVolumeMapper::GetBounds;
  double* GetBounds() override;

protected:
  vtkSquallVolumeMapper();
  ~vtkSquallVolumeMapper() override;

private:
  vtkSquallVolumeMapper(const vtkSquallVolumeMapper&) = delete;
  void operator=(const vtkSquallVolumeMapper&) = delete;

  vtkDataArray* FindArray(int& cellData);
  bool UpdateTree(vtkVolume* volume);
  void Report(const char* message);

  double Quality = 1;
  int MemoryBudget = 256;
  int Backend = 0;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
