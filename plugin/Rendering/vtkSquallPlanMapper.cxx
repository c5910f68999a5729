#include "vtkSquallPlanMapper.h"

#include "vtkSquallDrawing.h"

#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSquallPlanMapper);

vtkSquallPlanMapper::vtkSquallPlanMapper()
  : Elevation(SQ_LOWEST_TILT_DEG)
  , Height(SQ_SLICE_HEIGHT_KM)
{
}

vtkSquallPlanMapper::~vtkSquallPlanMapper() = default;

bool vtkSquallPlanMapper::Prepare(vtkSquallDrawing& drawing)
{
  auto* image = vtkImageData::SafeDownCast(drawing.Data);
  vtkDataArray* array = image ? this->FindScalars(image, drawing).Array : nullptr;
  if (!array)
  {
    return false;
  }
  sq_plan_request request{};
  if (!drawing.Scene || !array->GetName() || !sq_quantity_find(array->GetName(), &request.quantity))
  {
    snprintf(drawing.Job.message, sizeof drawing.Job.message,
      "Squall Plan draws a radar's fields and products.");
    return false;
  }
  if (drawing.Scene->Product)
  {
    drawing.PlanView = drawing.Scene->Product;
    return true;
  }
  if (this->Dataset != drawing.Scene->Dataset)
  {
    this->Dataset = drawing.Scene->Dataset;
    this->View.reset(sq_plan_view_create(this->Dataset.get()), sq_plan_view_destroy);
  }
  request.at_height = this->AtHeight || !sq_has_tilts(this->Dataset.get());
  request.elevation_deg = this->Elevation;
  request.repeat = this->Repeat;
  request.product.height_km = this->Height;
  drawing.PlanView = this->View;
  return this->View &&
    sq_plan_view_update(this->View.get(), drawing.Scene->Step, &request, &drawing.Job) == SQUALL_OK;
}

bool vtkSquallPlanMapper::Draw(vtkSquallDrawing& drawing)
{
  const sq_sheet sheet = drawing.GetSheet();
  const sq_plan_layer layer = drawing.GetPlanLayer();
  drawing.UseWholeSheet();
  return sq_draw_plan_view(&sheet, &layer, &drawing.Transfer, &drawing.Job) == SQUALL_OK;
}

void vtkSquallPlanMapper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "AtHeight: " << this->AtHeight << "\n";
  os << indent << "Elevation: " << this->Elevation << "\n";
  os << indent << "Repeat: " << this->Repeat << "\n";
  os << indent << "Height: " << this->Height << "\n";
}
