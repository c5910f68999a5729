/**
 * @class vtkSquallVolumeRepresentation
 * @brief The "Squall Volume" representation, for any vtkImageData.
 *
 * An array straight from vtkNEXRADReader is drawn from the full-resolution tree behind it, and any
 * other from a tree that is built on first use. xml/SquallVolume.xml documents the properties.
 */
#ifndef vtkSquallVolumeRepresentation_h
#define vtkSquallVolumeRepresentation_h

#include "vtkSquallRepresentation.h"

class vtkSquallTree;
struct squall_renderer;
struct squall_tree;

class SQUALLVIEWS_EXPORT vtkSquallVolumeRepresentation : public vtkSquallRepresentation
{
public:
  static vtkSquallVolumeRepresentation* New();
  vtkTypeMacro(vtkSquallVolumeRepresentation, vtkSquallRepresentation);

  vtkSetMacro(BlendMode, int);
  void AddIsosurface(double value) { this->Isosurfaces.push_back(value); }
  void ClearIsosurfaces() { this->Isosurfaces.clear(); }
  vtkSetMacro(Shade, bool);
  vtkSetMacro(Specular, double);
  vtkSetMacro(Quality, double);
  vtkSetMacro(Backend, int);

  ///@{
  /**
   * Of the last frame: "cuda" or the instruction set, and the card or why there is none.
   */
  const char* GetBackendInUse();
  const char* GetBackendNote();
  ///@}

protected:
  vtkSquallVolumeRepresentation();
  ~vtkSquallVolumeRepresentation() override;

  bool Prepare(vtkSquallFrame& frame) override;
  bool Paint(vtkSquallFrame& frame) override;

  /**
   * What to draw for the array's tree, or null after a fault.
   */
  virtual squall_tree* Refine(vtkSquallTree* tree, vtkSquallFrame& frame);

private:
  vtkSquallVolumeRepresentation(const vtkSquallVolumeRepresentation&) = delete;
  void operator=(const vtkSquallVolumeRepresentation&) = delete;

  squall_renderer* Renderer;
  vtkSmartPointer<vtkSquallTree> Tree, OpacityTree;
  std::vector<double> Isosurfaces;
  squall_tree* Drawn = nullptr;
  int BlendMode = 0;
  bool Shade = false;
  double Specular = 0;
  double Quality = 1;
  int Backend = 0;
};

#endif
