#include "vtkSquallDrawing.h"

#include <vtkCamera.h>
#include <vtkMatrix4x4.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>

#include <algorithm>
#include <cmath>

// A screenshot that is larger than the window is drawn in parts, each with its own camera.
sq_sheet vtkSquallDrawing::SheetOf(vtkRenderer* renderer, bool light)
{
  sq_sheet sheet{};
  sheet.light = light;
  int origin[2];
  renderer->GetTiledSizeAndOrigin(&sheet.view.width, &sheet.view.height, &origin[0], &origin[1]);
  const double *part = renderer->GetRenderWindow()->GetTileViewport(),
               *viewport = renderer->GetViewport();
  for (int axis = 0; axis < 2; axis++)
  {
    const double pixels = renderer->GetRenderWindow()->GetSize()[axis];
    sheet.whole[axis] =
      static_cast<int>(std::lround(pixels * (viewport[axis + 2] - viewport[axis])));
    sheet.offset[axis] =
      static_cast<int>(std::lround(pixels * std::max(part[axis] - viewport[axis], 0.0)));
  }
  vtkCamera* camera = renderer->GetActiveCamera();
  vtkMatrix4x4::DeepCopy(sheet.view.view, camera->GetModelViewTransformMatrix());
  vtkMatrix4x4::DeepCopy(sheet.view.projection,
    camera->GetProjectionTransformMatrix(renderer->GetTiledAspectRatio(), -1, 1));
  // The row of depth follows the clipping range, which changes nothing here.
  std::fill_n(sheet.view.projection + 8, 4, 0);
  return sheet;
}

sq_sheet vtkSquallDrawing::GetSheet(bool light) const
{
  return { this->View, { this->Whole[0], this->Whole[1] }, { this->Offset[0], this->Offset[1] },
    light, this->Pixels };
}

void vtkSquallDrawing::UseWholeSheet()
{
  this->Outline[1] = this->View.width - 1;
  this->Outline[3] = this->View.height - 1;
}

sq_plan_layer vtkSquallDrawing::GetPlanLayer() const
{
  const squall_dataset_info info = squall_dataset_describe(this->Scene->Dataset.get());
  return { sq_plan_view_content(this->PlanView.get()), this->Scene->Frame,
    sq_ground_height_m(&info) };
}
