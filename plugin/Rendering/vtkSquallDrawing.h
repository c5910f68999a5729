/**
 * @class vtkSquallDrawing
 * @brief One frame, as vtkSquallMapper and its subclass fill it in by turns.
 */
#ifndef vtkSquallDrawing_h
#define vtkSquallDrawing_h

#include "figure/plan_view.h"
#include "vtkSquallRefinement.h"
#include "vtkSquallScene.h"
#include "vtkSquallTransfer.h"

class vtkDataObject;
class vtkRenderer;
class vtkVolumeProperty;

struct vtkSquallDrawing
{
  // vtkSquallMapper sets these before Prepare.
  vtkDataObject* Data = nullptr;
  vtkSmartPointer<vtkSquallScene> Scene; // This is null unless the data comes from a radar.
  vtkVolumeProperty* Property = nullptr;
  bool Moving = false; // The window asks for an interactive rate.
  squall_job Job{};

  // Prepare may change these.
  const double* Matrix = nullptr; // This leads from the tree's space to the data's, if it is set.
  vtkSquallTransfer::Range Range = vtkSquallTransfer::Everything; // No value lies outside it.
  double UnitDistance = 1;
  squall_transfer Opacity{};         // This has samples only if a second array gives the opacity.
  const squall_tree* Tree = nullptr; // This gives the opacity, if a tree is drawn.
  bool MixesTranslucent = false;     // Translucent actors are to blend at their own depth.
  bool CanDrawLater = false;         // Draw heeds Later.
  std::shared_ptr<sq_plan_view> PlanView; // This is drawn on the ground, behind all geometry.
  std::shared_ptr<sq_section> Section;    // This is drawn as a chart.

  // vtkSquallMapper sets these before Draw.
  squall_view View{};
  int Whole[2] = { 0, 0 }, Offset[2] = { 0, 0 }; // These are as in an sq_sheet.
  squall_transfer Transfer{};
  unsigned char* Pixels = nullptr;
  bool FrontOnly = false; // The rays end at the translucent actors.
  // If this is set, there are no Pixels. Draw only starts on the picture, in the background.
  vtkSquallRefinement::Progress Later;

  // Draw sets the first and last column and row that hold anything.
  int Outline[4] = { 0, -1, 0, -1 };
  squall_render_options Options{}; // A ray caster leaves here what it drew with.
  bool DrawnEarlier = false;       // The picture came from the background.
  bool OnDevice = false;           // A device drew, and not the CPU.

  /**
   * Returns a sheet, without pixels, for all of a renderer's viewport.
   */
  static sq_sheet SheetOf(vtkRenderer* renderer, bool light);

  /**
   * A flat picture needs no depths and no opacity function, and is quick enough at its full size.
   */
  bool IsFlat() const { return this->PlanView || this->Section; }

  sq_sheet GetSheet(bool light = false) const;
  sq_plan_layer GetPlanLayer() const;

  /**
   * Sets the outline to all of the picture.
   */
  void UseWholeSheet();
};

#endif
