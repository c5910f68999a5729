/**
 * @class vtkSquallVolumeMapper
 * @brief Draws a vtkImageData by ray casting a tree of bricks.
 *
 * An array straight from a Squall reader is drawn from the full-resolution tree behind it. For any
 * other array a tree is built on first use. The volume's property gives Shade, Specular and the
 * unit distance of opacity.
 */
#ifndef vtkSquallVolumeMapper_h
#define vtkSquallVolumeMapper_h

#include "SquallRenderingModule.h"
#include "vtkSquallMapper.h"

class vtkSquallTree;
struct squall_tree;

class SQUALLRENDERING_EXPORT vtkSquallVolumeMapper : public vtkSquallMapper
{
public:
  static vtkSquallVolumeMapper* New();
  vtkTypeMacro(vtkSquallVolumeMapper, vtkSquallMapper);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * vtkVolumeMapper's COMPOSITE_BLEND, which is the default, MAXIMUM_INTENSITY_BLEND or
   * ISOSURFACE_BLEND. The volume's property gives the values of up to 8 isosurfaces.
   */
  vtkSetMacro(BlendMode, int);
  vtkGetMacro(BlendMode, int);
  ///@}

  ///@{
  /**
   * The squall_look. The default, 0, is Classic. 1 is Lit, which has a sun, shadows, and a shell at
   * each step of the opacity function, and which blends translucent actors at their own depth.
   */
  vtkSetMacro(Look, int);
  vtkGetMacro(Look, int);
  ///@}

  ///@{
  /**
   * Where the Lit look's sun stands, in degrees: clockwise from the data's y axis, and from 10 to
   * 90 above its x-y plane.
   */
  vtkSetMacro(SunAzimuth, double);
  vtkGetMacro(SunAzimuth, double);
  vtkSetClampMacro(SunElevation, double, 10, 90);
  vtkGetMacro(SunElevation, double);
  ///@}

  ///@{
  /**
   * From 0 to 1: how dark the Lit look's shadows on the ground are. The default is 1.
   */
  vtkSetClampMacro(GroundShadows, double, 0, 1);
  vtkGetMacro(GroundShadows, double);
  ///@}

  ///@{
  /**
   * From 0.1 to 8. At the default of 1, a voxel covers at most a pixel. 2 asks for half a pixel,
   * and takes half steps along the rays.
   */
  vtkSetMacro(Quality, double);
  vtkGetMacro(Quality, double);
  ///@}

  ///@{
  /**
   * The squall_backend that draws. The default takes a GPU if there is one.
   */
  vtkSetMacro(Backend, int);
  vtkGetMacro(Backend, int);
  ///@}

  ///@{
  /**
   * A number from `squall info --devices`. The default, 0, takes the best that the back end has.
   */
  vtkSetClampMacro(Device, int, 0, VTK_INT_MAX);
  vtkGetMacro(Device, int);
  ///@}

  ///@{
  /**
   * What drew the last frame, which is "cuda", "opencl" or an instruction set, and a note that
   * names the card or says why the CPU drew.
   */
  const char* GetBackendInUse();
  const char* GetBackendNote();
  ///@}

protected:
  vtkSquallVolumeMapper();
  ~vtkSquallVolumeMapper() override;

  bool Prepare(vtkSquallDrawing& drawing) override;
  bool Draw(vtkSquallDrawing& drawing) override;

  /**
   * Returns the tree to draw in the place of an array's own, or null after a fault.
   */
  virtual squall_tree* Refine(vtkSquallTree* tree, vtkSquallDrawing& drawing);

private:
  vtkSquallVolumeMapper(const vtkSquallVolumeMapper&) = delete;
  void operator=(const vtkSquallVolumeMapper&) = delete;

  int BlendMode = 0;
  double Quality = 1;
  int Backend = 0;
  int Device = 0;
  int Look = 0;
  double SunAzimuth, SunElevation, GroundShadows;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
  vtkSmartPointer<vtkSquallTree> Tree, OpacityTree;
  squall_tree* Drawn = nullptr;
};

#endif
