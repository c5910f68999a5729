/**
 * @class vtkSquallFigureProp
 * @brief The land under a radar scene, with its labels, and a caption over it.
 *
 * The ground is drawn behind everything else, so storms hide its labels, and it takes no part in
 * the camera's bounds or clipping range. The caption describes what a Squall mapper has drawn in
 * the same renderer.
 *
 * @sa vtkSquallVolumeMapper
 */
#ifndef vtkSquallFigureProp_h
#define vtkSquallFigureProp_h

#include "SquallRenderingModule.h"

#include <vtkProp.h>

#include <memory>
#include <string>

class vtkImageData;

class SQUALLRENDERING_EXPORT vtkSquallFigureProp : public vtkProp
{
public:
  static vtkSquallFigureProp* New();
  vtkTypeMacro(vtkSquallFigureProp, vtkProp);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  int RenderOpaqueGeometry(vtkViewport* viewport) override;
  int RenderOverlay(vtkViewport* viewport) override;
  void ReleaseGraphicsResources(vtkWindow* window) override;

  /**
   * Returns null, except while a region is set and a frame is being drawn. A compositor then learns
   * that the ground fills the picture.
   */
  double* GetBounds() VTK_SIZEHINT(6) override;

  ///@{
  /**
   * The image that vtkNEXRADReader gives. It says which radars, time and frame are shown.
   */
  void SetInputData(vtkImageData* image);
  vtkImageData* GetInputData();
  ///@}

  ///@{
  /**
   * The parts of the figure. All are on by default.
   */
  vtkSetMacro(Land, bool);
  vtkGetMacro(Land, bool);
  vtkSetMacro(Borders, bool);
  vtkGetMacro(Borders, bool);
  vtkSetMacro(Towns, bool);
  vtkGetMacro(Towns, bool);
  vtkSetMacro(Radars, bool);
  vtkGetMacro(Radars, bool);
  vtkSetMacro(ConeOfSilence, bool);
  vtkGetMacro(ConeOfSilence, bool);
  vtkSetMacro(Caption, bool);
  vtkGetMacro(Caption, bool);
  ///@}

  ///@{
  /**
   * Whether the colours of what is shown get a legend. It is off by default, since ParaView has its
   * own.
   */
  vtkSetMacro(Legend, bool);
  vtkGetMacro(Legend, bool);
  ///@}

  ///@{
  /**
   * Whether the colours suit a light background. The default is a dark one.
   */
  vtkSetMacro(Light, bool);
  vtkGetMacro(Light, bool);
  ///@}

  ///@{
  /**
   * Two latitudes and longitudes, between which a cross-section is marked unless they are equal.
   */
  vtkSetVector4Macro(SectionEnds, double);
  vtkGetVector4Macro(SectionEnds, double);
  ///@}

  ///@{
  /**
   * Shapefiles in longitude and latitude, such as counties and roads, whose lines are drawn too.
   */
  void AddShapefile(const char* path);
  void ClearShapefiles();
  int GetNumberOfShapefiles();
  const char* GetShapefile(int index);
  ///@}

  ///@{
  /**
   * The folder of Natural Earth's shapefiles. Empty, the default, means those of Magics.
   */
  vtkSetStdStringFromCharMacro(Folder);
  vtkGetCharFromStdStringMacro(Folder);
  ///@}

  ///@{
  /**
   * Rectangles that labels keep out of, in fractions of the viewport from its bottom left.
   */
  void AddKeepOut(double left, double right, double bottom, double top);
  void ClearKeepOuts();
  ///@}

  /**
   * In parallel, each process draws the ground within one box of the world. Null means everywhere.
   * Call it before each frame.
   */
  void SetRegion(const double* box);

protected:
  vtkSquallFigureProp();
  ~vtkSquallFigureProp() override;

private:
  vtkSquallFigureProp(const vtkSquallFigureProp&) = delete;
  void operator=(const vtkSquallFigureProp&) = delete;

  bool UpdateGeography();

  bool Land = true, Borders = true, Towns = true, Radars = true, ConeOfSilence = true,
       Caption = true;
  bool Legend = false, Light = false;
  double SectionEnds[4] = { 0, 0, 0, 0 };
  std::string Folder;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
