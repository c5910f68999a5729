#include "vtkSquallFigure.h"

#include "figure/figure.h"
#include "render/defaults.h"
#include "vtkSquallTree.h"
#include "vtkSquallUtilities.h"

#include <vtkCamera.h>
#include <vtkColorTransferFunction.h>
#include <vtkCommand.h>
#include <vtkImageData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkRenderer.h>
#include <vtkVolumeProperty.h>

#include <cmath>

namespace
{
vtkSmartPointer<vtkColorTransferFunction> ColorsOf(const squall_palette& palette)
{
  vtkNew<vtkColorTransferFunction> function;
  for (const auto* p = palette.colors; p < palette.colors + palette.color_count; p++)
  {
    function->AddRGBPoint(p->value, p->red, p->green, p->blue);
  }
  return function;
}

vtkSmartPointer<vtkPiecewiseFunction> OpacitiesOf(const squall_palette& palette)
{
  vtkNew<vtkPiecewiseFunction> function;
  for (const auto* p = palette.opacities; p < palette.opacities + palette.opacity_count; p++)
  {
    function->AddPoint(p->value, p->opacity);
  }
  return function;
}

void LookAt(const double box[6], const squall_frame& frame, vtkRenderer* renderer)
{
  const int* size = renderer->GetSize();
  squall_camera wanted =
    sq_figure_camera(&frame, box, sq_figure_tilt(box), (size[0] + 1.0) / (size[1] + 1.0));
  sq_keep_above_ground(&wanted, frame.globe);
  vtkCamera* camera = renderer->GetActiveCamera();
  camera->SetPosition(wanted.position);
  camera->SetFocalPoint(wanted.focal_point);
  camera->SetViewUp(wanted.up);
  camera->SetViewAngle(wanted.view_angle_deg);
  renderer->ResetCameraClippingRange();
}
}

vtkStandardNewMacro(vtkSquallFigure);

vtkSquallFigure::vtkSquallFigure()
{
  this->Volume->SetMapper(this->Mapper);
  this->Volume->GetProperty()->SetScalarOpacityUnitDistance(SQUALL_PALETTE_UNIT_DISTANCE_KM);
  this->Mapper->SetLook(SQUALL_LIT);
  this->Mapper->SetScalarModeToUsePointFieldData();
  this->FigureProp->SetLegend(true);
  this->FigureProp->AddKeepOut(0.88, 1, 0, 0.68);
}

bool vtkSquallFigure::Compose(vtkAlgorithm* reader, vtkRenderer* renderer, const char* field)
{
  if (!reader || !renderer || !field)
  {
    vtkErrorMacro("A figure needs a reader, a renderer and a field.");
    return false;
  }
  reader->Update();
  auto* image = vtkImageData::SafeDownCast(reader->GetOutputDataObject(0));
  auto treeOf = [image](const char* name)
  { return image ? vtkSquallTree::Find(image, image->GetPointData()->GetArray(name)) : nullptr; };
  const vtkSquallTree *tree = treeOf(field), *rain = treeOf("Reflectivity");
  squall_field shown;
  if (!tree || !tree->Scene || !sq_field_find(field, &shown))
  {
    vtkErrorMacro("The reader has given no " << field << ".");
    return false;
  }

  double peak, box[6];
  sq_covered_box(squall_dataset_describe(tree->Scene->Dataset.get()).coverage_km, box);
  squall_job job = vtkSquallUtilities::JobOf(this);
  sq_find_storms(rain ? rain->GetTree() : nullptr, &peak, box, &job);
  const squall_palette own = squall_palette_lit(shown, SQUALL_PALETTE_NWS, SQUALL_COMPOSITE, peak);
  this->Volume->GetProperty()->SetColor(ColorsOf(own));
  this->Volume->GetProperty()->SetScalarOpacity(OpacitiesOf(own));
  squall_palette shape =
    squall_palette_lit(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS, SQUALL_COMPOSITE, peak);
  sq_drop_veil(&shape);
  this->Mapper->SetOpacityArrayFunction(OpacitiesOf(shape));
  this->Mapper->SetOpacityArray(rain && rain != tree ? "Reflectivity" : "");
  this->Mapper->SelectScalarArray(field);
  this->Mapper->SetInputConnection(reader->GetOutputPort());

  this->FollowReader();
  reader->AddObserver(vtkCommand::EndEvent, this, &vtkSquallFigure::FollowReader);
  renderer->AddViewProp(this->FigureProp);
  renderer->AddVolume(this->Volume);
  renderer->SetBackground(0.1, 0.12, 0.15);
  LookAt(box, tree->Scene->Frame, renderer);
  return true;
}

// A renderer culls a volume by its bounds. Those of the storms alone would lose the rest of the
// echo.
void vtkSquallFigure::FollowReader()
{
  if (auto* image = vtkImageData::SafeDownCast(this->Mapper->GetInputDataObject(0, 0)))
  {
    this->FigureProp->SetInputData(image);
    this->Mapper->SetCustomBounds(image->GetBounds());
    this->Mapper->UseCustomBoundsOn();
  }
}

void vtkSquallFigure::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Volume: " << this->Volume.Get() << "\n";
  os << indent << "Mapper: " << this->Mapper.Get() << "\n";
  os << indent << "FigureProp: " << this->FigureProp.Get() << "\n";
}
