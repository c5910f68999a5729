/**
 * @class vtkSquallMapper
 * @brief The base of the mappers that draw through Squall's C library.
 *
 * The library draws a whole picture in main memory, with rays that end at the depth of the opaque
 * scene, and the mapper blends that picture over the viewport. While the window asks for an
 * interactive rate, the picture has fewer pixels. Use a subclass with a vtkVolume, whose
 * vtkVolumeProperty gives the colour and opacity functions.
 *
 * @sa vtkSquallVolumeMapper vtkSquallSplatMapper vtkSquallHybridMapper
 */
#ifndef vtkSquallMapper_h
#define vtkSquallMapper_h

#include "SquallRenderingModule.h"

#include <vtkAbstractVolumeMapper.h>
#include <vtkBox.h>
#include <vtkPiecewiseFunction.h>
#include <vtkPlane.h>
#include <vtkSmartPointer.h>

#include <memory>
#include <string>

class vtkDataArray;
struct vtkSquallDrawing;

class SQUALLRENDERING_EXPORT vtkSquallMapper : public vtkAbstractVolumeMapper
{
public:
  vtkTypeMacro(vtkSquallMapper, vtkAbstractVolumeMapper);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  void Render(vtkRenderer* renderer, vtkVolume* volume) override;
  void ReleaseGraphicsResources(vtkWindow* window) override;

  ///@{
  /**
   * Returns the box that a camera should frame. For radar that is the storms, and stray echo
   * outside it is drawn all the same.
   */
  double* GetBounds() VTK_SIZEHINT(6) override;
  using Superclass::GetBounds;
  static void ComputeBounds(vtkDataObject* data, double bounds[6]);
  ///@}

  ///@{
  /**
   * The MiB of main memory for bricks or points. It changes the speed, and never the picture. The
   * default is 256.
   */
  vtkSetClampMacro(MemoryBudget, int, 0, VTK_INT_MAX);
  vtkGetMacro(MemoryBudget, int);
  ///@}

  ///@{
  /**
   * A factor of the opacity function. The default is 1.
   */
  vtkSetClampMacro(Opacity, double, 0, 1);
  vtkGetMacro(Opacity, double);
  ///@}

  ///@{
  /**
   * The name of a second array, which gives the opacity through OpacityArrayFunction while the
   * scalars give the colour. It must be point data if the scalars are, and cell data otherwise. An
   * empty name and "None" mean that there is none.
   */
  vtkSetStdStringFromCharMacro(OpacityArray);
  vtkGetCharFromStdStringMacro(OpacityArray);
  ///@}

  ///@{
  /**
   * The opacity at each value of OpacityArray.
   */
  vtkSetSmartPointerMacro(OpacityArrayFunction, vtkPiecewiseFunction);
  vtkGetSmartPointerMacro(OpacityArrayFunction, vtkPiecewiseFunction);
  ///@}

  ///@{
  /**
   * Where OpacityArray is outside this range, all is transparent. A range that does not ascend is
   * ignored.
   */
  vtkSetVector2Macro(OpacityRange, double);
  vtkGetVector2Macro(OpacityRange, double);
  ///@}

  ///@{
  /**
   * Only what is inside this box of the world is drawn. The box may have a linear transform.
   */
  vtkSetSmartPointerMacro(ClipBox, vtkBox);
  vtkGetSmartPointerMacro(ClipBox, vtkBox);
  ///@}

  ///@{
  /**
   * The side of the world that this plane's normal points to is cut away. The superclass's clipping
   * planes work too, and keep the side that their normals point to.
   */
  vtkSetSmartPointerMacro(ClipPlane, vtkPlane);
  vtkGetSmartPointerMacro(ClipPlane, vtkPlane);
  ///@}

  ///@{
  /**
   * Whether only the part inside CroppingRegionPlanes is drawn.
   */
  vtkSetMacro(Cropping, bool);
  vtkGetMacro(Cropping, bool);
  vtkBooleanMacro(Cropping, bool);
  ///@}

  ///@{
  /**
   * A box in the coordinates of the data.
   */
  vtkSetVector6Macro(CroppingRegionPlanes, double);
  vtkGetVector6Macro(CroppingRegionPlanes, double);
  ///@}

  ///@{
  /**
   * Whether GetBounds returns CustomBounds.
   */
  vtkSetMacro(UseCustomBounds, bool);
  vtkGetMacro(UseCustomBounds, bool);
  vtkBooleanMacro(UseCustomBounds, bool);
  ///@}

  ///@{
  /**
   * The bounds to report in the place of the input's. They do not limit what is drawn.
   */
  vtkSetVector6Macro(CustomBounds, double);
  vtkGetVector6Macro(CustomBounds, double);
  ///@}

protected:
  vtkSquallMapper();
  ~vtkSquallMapper() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;

  ///@{
  /**
   * The two halves of a frame. Prepare finds or builds what is to be drawn, and Draw fills the
   * pixels. Each returns false if there is nothing to show, and leaves a message in the drawing's
   * job if that is a fault.
   */
  virtual bool Prepare(vtkSquallDrawing& drawing) = 0;
  virtual bool Draw(vtkSquallDrawing& drawing) = 0;
  ///@}

  /**
   * The array to colour by, which is null if the data lacks it. A component of -1 is the magnitude.
   */
  struct Scalars
  {
    vtkDataArray* Array = nullptr;
    bool OnCells = false;
    int Component = 0;
  };
  Scalars FindScalars(vtkDataSet* data, const vtkSquallDrawing& drawing);

  /**
   * Returns the array that gives the opacity, or null if the scalars do. If the data lacks it, that
   * is a fault.
   */
  vtkDataArray* FindOpacityArray(
    vtkDataSet* data, const Scalars& scalars, vtkSquallDrawing& drawing);

  /**
   * Sets the drawing's Opacity from OpacityArrayFunction. Unless `range` is null, the array has no
   * values outside it.
   */
  void SampleOpacity(const double* range, vtkSquallDrawing& drawing);

  size_t GetPoolBytes() const { return static_cast<size_t>(this->MemoryBudget) << 20; }

private:
  vtkSquallMapper(const vtkSquallMapper&) = delete;
  void operator=(const vtkSquallMapper&) = delete;

  void MakeView(vtkRenderer* renderer, vtkVolume* volume, int reduction, vtkSquallDrawing& drawing);
  bool AddClips(vtkVolume* volume, vtkSquallDrawing& drawing);
  bool MixTranslucent(vtkRenderer* renderer, vtkSquallDrawing& drawing);
  bool Compose(vtkRenderer* renderer, vtkVolume* volume, int reduction, vtkSquallDrawing& drawing);
  void DrawAndBlend(vtkRenderer* renderer, vtkVolume* volume, vtkSquallDrawing& drawing);
  void DrawOrRefine(vtkRenderer* renderer, vtkVolume* volume, vtkSquallDrawing& drawing);

  int MemoryBudget = 256;
  double Opacity = 1;
  std::string OpacityArray;
  vtkSmartPointer<vtkPiecewiseFunction> OpacityArrayFunction;
  double OpacityRange[2] = { 0, 0 };
  vtkSmartPointer<vtkBox> ClipBox;
  vtkSmartPointer<vtkPlane> ClipPlane;
  bool Cropping = false;
  double CroppingRegionPlanes[6] = { 0, 1, 0, 1, 0, 1 };
  bool UseCustomBounds = false;
  double CustomBounds[6] = { 1, -1, 1, -1, 1, -1 };

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
