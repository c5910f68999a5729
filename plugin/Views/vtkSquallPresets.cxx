#include "vtkSquallPresets.h"

#include "render/defaults.h"

#include <vtkObjectFactory.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionPresets.h>
#include <vtkSMTransferFunctionProxy.h>
#include <vtk_jsoncpp.h>

namespace
{
void Append(Json::Value& list, const std::vector<double>& numbers)
{
  for (double number : numbers)
  {
    list.append(number);
  }
}

Json::Value MakePreset(sq_quantity quantity, squall_palette_kind kind)
{
  squall_palette palette = sq_palette_of(quantity, kind);
  Json::Value preset;
  preset["Name"] = std::string("Squall ") + sq_quantity_describe(quantity).name +
    (kind == SQUALL_PALETTE_NWS ? " NWS" : " Color-Blind");
  preset["ColorSpace"] = "RGB";
  Append(preset["NanColor"], { 0.5, 0.5, 0.5 });
  Append(preset["RGBPoints"], vtkSquallPresets::GetColorPoints(palette));
  Append(preset["Points"], vtkSquallPresets::GetOpacityPoints(palette));
  return preset;
}
}

vtkStandardNewMacro(vtkSquallPresets);

std::vector<double> vtkSquallPresets::GetColorPoints(const squall_palette& palette)
{
  std::vector<double> points;
  for (const auto* p = palette.colors; p < palette.colors + palette.color_count; p++)
  {
    points.insert(points.end(), { p->value, p->red, p->green, p->blue });
  }
  return points;
}

std::vector<double> vtkSquallPresets::GetOpacityPoints(const squall_palette& palette)
{
  std::vector<double> points;
  for (const auto* p = palette.opacities; p < palette.opacities + palette.opacity_count; p++)
  {
    points.insert(points.end(), { p->value, p->opacity, 0.5, 0 });
  }
  return points;
}

void vtkSquallPresets::Install()
{
  vtkSMTransferFunctionPresets* presets = vtkSMTransferFunctionPresets::GetInstance();
  // Each addition makes ParaView parse its own presets again at the next look-up, so look first.
  std::vector<Json::Value> missing;
  for (sq_quantity quantity = 0; quantity < SQ_QUANTITY_COUNT; quantity++)
  {
    if (quantity >= SQUALL_FIELD_COUNT && !sq_is_product(quantity))
    {
      continue; // A named field has the range of its own files.
    }
    for (squall_palette_kind kind : { SQUALL_PALETTE_NWS, SQUALL_PALETTE_COLOR_BLIND })
    {
      Json::Value preset = MakePreset(quantity, kind);
      if (!presets->HasPreset(preset["Name"].asCString()))
      {
        missing.push_back(preset);
      }
    }
  }
  for (const Json::Value& preset : missing)
  {
    presets->AddPreset(preset["Name"].asCString(), preset);
  }
}

void vtkSquallPresets::ApplyDefault(const char* fieldName, vtkSMProxy* colorMap)
{
  sq_quantity quantity;
  if (!sq_quantity_is_named(fieldName, &quantity))
  {
    return;
  }
  Json::Value preset = MakePreset(quantity, SQUALL_PALETTE_NWS);
  for (vtkSMProxy* function :
    { colorMap, vtkSMPropertyHelper(colorMap, "ScalarOpacityFunction").GetAsProxy() })
  {
    if (function)
    {
      vtkSMTransferFunctionProxy::ApplyPreset(function, preset, false);
      vtkSMPropertyHelper(function, "ScalarRangeInitialized").Set(1);
      function->UpdateVTKObjects();
    }
  }
  vtkSMPropertyHelper(colorMap, "AutomaticRescaleRangeMode")
    .Set(vtkSMTransferFunctionManager::NEVER);
  colorMap->SetAnnotation(FieldAnnotation, fieldName);
  colorMap->UpdateVTKObjects();
}

void vtkSquallPresets::Withdraw(vtkSMProxy* colorMap)
{
  colorMap->RemoveAnnotation(FieldAnnotation);
  for (vtkSMProxy* function :
    { colorMap, vtkSMPropertyHelper(colorMap, "ScalarOpacityFunction").GetAsProxy() })
  {
    for (const char* name : { "RGBPoints", "Points", "ColorSpace", "NanColor",
           "ScalarRangeInitialized", "AutomaticRescaleRangeMode" })
    {
      if (function && function->GetProperty(name))
      {
        function->GetProperty(name)->ResetToXMLDefaults();
        function->UpdateVTKObjects();
      }
    }
  }
}

void vtkSquallPresets::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
