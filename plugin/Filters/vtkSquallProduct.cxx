#include "vtkSquallProduct.h"

#include "dataset/plan_view.h"
#include "product/raster.h"
#include "product/sight.h"
#include "vtkSquallScene.h"
#include "vtkSquallUtilities.h"

#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkUnsignedCharArray.h>

namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;

void Sample(const sq_plan_content& content, const squall_frame& frame, vtkImageData* image)
{
  const sq_quantity_info info = sq_quantity_describe(content.request.quantity);
  const vtkIdType count = image->GetNumberOfPoints();
  auto* values = vtkSquallUtilities::AddArray<vtkFloatArray>(image->GetPointData(), info.name);
  auto* states = vtkSquallUtilities::AddArray<vtkUnsignedCharArray>(image->GetPointData(), "State");
  values->GetInformation()->Set(vtkDataArray::UNITS_LABEL(), info.unit);
  values->SetNumberOfValues(count);
  states->SetNumberOfValues(count);
  for (vtkIdType i = 0; i < count; i++)
  {
    double point[3];
    image->GetPoint(i, point);
    sq_frame_to_map(&frame, point, point);
    const sq_reading reading =
      sq_unpack(&info, sq_raster_at(content.raster, point[0], point[1], 0));
    values->SetValue(i, reading.value);
    states->SetValue(i, reading.state + reading.top_unseen);
  }
  image->GetPointData()->SetActiveScalars(info.name);
}
}

vtkStandardNewMacro(vtkSquallProduct);

vtkSquallProduct::vtkSquallProduct() = default;
vtkSquallProduct::~vtkSquallProduct() = default;

int vtkSquallProduct::RequestInformation(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  int extent[6];
  double origin[3];
  inputs[0]->GetInformationObject(0)->Get(Pipeline::WHOLE_EXTENT(), extent);
  inputs[0]->GetInformationObject(0)->Get(vtkDataObject::ORIGIN(), origin);
  extent[4] = extent[5] = 0;
  outputs->GetInformationObject(0)->Set(Pipeline::WHOLE_EXTENT(), extent, 6);
  outputs->GetInformationObject(0)->Set(vtkDataObject::ORIGIN(), origin[0], origin[1], 0);
  return 1;
}

int vtkSquallProduct::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  vtkInformation* radar = inputs[0]->GetInformationObject(0);
  radar->Set(Pipeline::UPDATE_EXTENT(), radar->Get(Pipeline::WHOLE_EXTENT()), 6);
  return 1;
}

int vtkSquallProduct::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkImageData *input = vtkImageData::GetData(inputs[0]), *output = vtkImageData::GetData(outputs);
  output->Initialize();
  const vtkSquallScene* radar = vtkSquallScene::Find(input, this);
  if (!radar)
  {
    return 1;
  }
  sq_plan_request request{};
  request.swath = this->Swath;
  request.product = { this->EchoTopThreshold, { this->Isotherms[0], this->Isotherms[1] }, 0 };
  if (!sq_quantity_find(this->Product.c_str(), &request.quantity) ||
    !sq_is_product(request.quantity))
  {
    vtkErrorMacro("There is no product \""
      << this->Product << "\". Choose CompositeReflectivity, EchoTop, VIL, MESH or RotationTrack.");
    return 1;
  }
  vtkSmartPointer<vtkSquallScene> scene = radar->Derive();
  scene->Product = this->Last && this->Last->Dataset == scene->Dataset
    ? this->Last->Product
    : std::shared_ptr<sq_plan_view>(
        sq_plan_view_create(scene->Dataset.get()), sq_plan_view_destroy);
  squall_job job = vtkSquallUtilities::LongJobOf(this);
  if (!scene->Product ||
    sq_plan_view_update(scene->Product.get(), scene->Step, &request, &job) != SQUALL_OK)
  {
    vtkErrorMacro("Cannot make " << this->Product << ": " << job.message << ".");
    return 1;
  }
  this->Last = scene;
  const int* extent = input->GetExtent();
  output->SetExtent(extent[0], extent[1], extent[2], extent[3], 0, 0);
  output->SetOrigin(input->GetOrigin()[0], input->GetOrigin()[1], 0);
  output->SetSpacing(input->GetSpacing());
  output->GetFieldData()->ShallowCopy(input->GetFieldData());
  scene->AttachTo(output);
  Sample(*sq_plan_view_content(scene->Product.get()), scene->Frame, output);
  return 1;
}

void vtkSquallProduct::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Product: " << this->Product << "\n";
  os << indent << "Swath: " << this->Swath << "\n";
  os << indent << "EchoTopThreshold: " << this->EchoTopThreshold << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "Isotherms", this->Isotherms, 2);
}
