#include "vtkSquallExportWriter.h"

#include "dataset/plan_view.h"
#include "export/export.h"
#include "vtkSquallTree.h"
#include "vtkSquallUtilities.h"

#include <vtkDataArray.h>
#include <vtkErrorCode.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>

#include <algorithm>

vtkStandardNewMacro(vtkSquallExportWriter);

int vtkSquallExportWriter::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkImageData");
  return 1;
}

void vtkSquallExportWriter::WriteData()
{
  this->SetErrorCode(vtkErrorCode::UnknownError);
  auto* image = vtkImageData::SafeDownCast(this->GetInput());
  const vtkSquallScene* scene = vtkSquallScene::Find(image, this);
  if (!scene)
  {
    return;
  }
  sq_export_options options{};
  options.spacing_km = this->Spacing;
  std::copy_n(this->Region, 4, options.region_deg);
  options.history = "Save Data in ParaView";
  const bool all = this->WriteTimeSteps && !sq_names_geotiff(this->FileName.c_str());
  options.first_step = all ? 0 : scene->Step;
  options.last_step =
    all ? squall_dataset_describe(scene->Dataset.get()).step_count - 1 : scene->Step;
  if (scene->Product)
  {
    const sq_plan_request& request = sq_plan_view_content(scene->Product.get())->request;
    options.quantities = 1U << request.quantity;
    options.swath = request.swath;
    options.product = request.product;
  }
  for (int i = 0; !scene->Product && i < image->GetPointData()->GetNumberOfArrays(); i++)
  {
    vtkDataArray* array = image->GetPointData()->GetArray(i);
    squall_field field;
    if (vtkSquallTree::Find(image, array) && sq_field_find(array->GetName(), &field))
    {
      options.quantities |= 1U << field;
    }
    else
    {
      vtkWarningMacro(<< this->FileName << ": " << image->GetPointData()->GetArrayName(i)
                      << " is left out, since it does not come straight from the radar.");
    }
  }
  squall_job job = vtkSquallUtilities::LongJobOf(this);
  sq_export_report report;
  if (sq_export(scene->Dataset.get(), &options, this->FileName.c_str(), &report, &job) != SQUALL_OK)
  {
    vtkErrorMacro(<< job.message);
    return;
  }
  this->SetErrorCode(vtkErrorCode::NoError);
}

void vtkSquallExportWriter::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "FileName: " << this->FileName << "\n";
  os << indent << "Spacing: " << this->Spacing << "\n";
  os << indent << "WriteTimeSteps: " << this->WriteTimeSteps << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "Region", this->Region, 4);
}
