#include "vtkSquallWindProfile.h"

#include "dataset/winds.h"
#include "figure/hodograph.h"
#include "vtkSquallScene.h"
#include "vtkSquallUtilities.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkTable.h>

#include <algorithm>
#include <cmath>
#include <strings.h>
#include <vector>

namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;
constexpr int HodographSide = 360;

void Draw(const sq_wind_profile& profile, bool knots, vtkImageData* image)
{
  constexpr size_t Pixels = size_t{ HodographSide } * HodographSide;
  std::vector<uint8_t> figure(4 * Pixels);
  sq_sheet sheet{};
  sheet.view.width = sheet.view.height = sheet.whole[0] = sheet.whole[1] = HodographSide;
  sheet.rgba = figure.data();
  sq_draw_hodograph(&sheet, &profile, knots);
  image->SetDimensions(HodographSide, HodographSide, 1);
  image->AllocateScalars(VTK_UNSIGNED_CHAR, 4);
  auto* pixels = static_cast<uint8_t*>(image->GetScalarPointer());
  const uint8_t plate[4] = { 24, 29, 39, 255 };
  for (size_t i = 0; i < Pixels; i++)
  {
    std::copy_n(plate, 4, pixels + 4 * i);
  }
  sq_lay_over(figure.data(), pixels, Pixels);
}
}

vtkStandardNewMacro(vtkSquallWindProfile);

vtkSquallWindProfile::vtkSquallWindProfile()
{
  this->SetNumberOfOutputPorts(2);
}

int vtkSquallWindProfile::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

int vtkSquallWindProfile::FillOutputPortInformation(int port, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), port == 0 ? "vtkImageData" : "vtkTable");
  return 1;
}

int vtkSquallWindProfile::RequestInformation(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  const int extent[6] = { 0, HodographSide - 1, 0, HodographSide - 1, 0, 0 };
  outputs->GetInformationObject(0)->Set(Pipeline::WHOLE_EXTENT(), extent, 6);
  outputs->GetInformationObject(0)->Set(vtkDataObject::ORIGIN(), 0, 0, 0);
  outputs->GetInformationObject(0)->Set(vtkDataObject::SPACING(), 1, 1, 1);
  outputs->GetInformationObject(1)->Remove(Pipeline::WHOLE_EXTENT());
  return 1;
}

int vtkSquallWindProfile::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  vtkInformation* radar = inputs[0]->GetInformationObject(0);
  if (radar->Has(Pipeline::WHOLE_EXTENT()))
  {
    radar->Set(Pipeline::UPDATE_EXTENT(), radar->Get(Pipeline::WHOLE_EXTENT()), 6);
  }
  return 1;
}

int vtkSquallWindProfile::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkSquallScene* scene = vtkSquallScene::Find(vtkDataObject::GetData(inputs[0]), this);
  if (!scene)
  {
    return 1;
  }
  const squall_dataset_info info = squall_dataset_describe(scene->Dataset.get());
  const squall_site* site = std::find_if(info.sites, info.sites + info.site_count,
    [this](const squall_site& s)
    { return this->Site.empty() || strcasecmp(s.id, this->Site.c_str()) == 0; });
  if (site == info.sites + info.site_count)
  {
    vtkErrorMacro("The input has no radar " << this->Site << ".");
    return 1;
  }
  squall_job job = vtkSquallUtilities::JobOf(this);
  sq_wind_profile profile;
  if (sq_dataset_profile(scene->Dataset.get(), scene->Step, static_cast<int>(site - info.sites),
        &profile, &job) != SQUALL_OK)
  {
    vtkErrorMacro(<< job.message);
    return 1;
  }
  Draw(profile, this->Knots, vtkImageData::GetData(outputs, 0));
  for (const sq_profile_level* l = profile.levels; l < profile.levels + profile.count; l++)
  {
    vtkSquallUtilities::AddRow(vtkTable::GetData(outputs, 1)->GetRowData(),
      { { "Height", l->height_m / 1000 }, { "EastwardWind", l->east_m_s },
        { "NorthwardWind", l->north_m_s }, { "Speed", std::hypot(l->east_m_s, l->north_m_s) },
        { "From", sq_wind_from_deg(l) } });
  }
  return 1;
}

void vtkSquallWindProfile::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Site: " << this->Site << "\n";
  os << indent << "Knots: " << this->Knots << "\n";
}
