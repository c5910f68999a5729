/**
 * @class vtkSquallDrawing
 * @brief One frame, as vtkSquallMapper and its subclass fill it in by turns.
 */
#ifndef vtkSquallDrawing_h
#define vtkSquallDrawing_h

#include "vtkSquallTransfer.h"

class vtkDataObject;
class vtkVolumeProperty;

struct vtkSquallDrawing
{
  // vtkSquallMapper sets these before Prepare.
  vtkDataObject* Data = nullptr;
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

  // vtkSquallMapper sets these before Draw.
  squall_view View{};
  squall_transfer Transfer{};
  unsigned char* Pixels = nullptr;
  bool FrontOnly = false; // The rays end at the translucent actors.

  // Draw sets the first and last column and row that hold anything.
  int Outline[4] = { 0, -1, 0, -1 };
  squall_render_options Options{}; // A ray caster leaves here what it drew with.
};

#endif
