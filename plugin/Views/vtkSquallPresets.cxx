#include "vtkSquallPresets.h"

#include "squall/palette.h"

#include <vtkObjectFactory.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionPresets.h>
#include <vtkSMTransferFunctionProxy.h>
#include <vtk_jsoncpp.h>

#include <cstring>

namespace
{
void Append(Json::Value& list, std::initializer_list<double> numbers)
{
  for (double number : numbers)
  {
    list.append(number);
  }
}

Json::Value MakePreset(squall_field field, squall_palette_kind kind)
{
  squall_palette palette = squall_palette_for(field, kind);
  Json::Value preset;
  preset["Name"] = std::string("Squall ") + squall_field_name(field) +
    (kind == SQUALL_PALETTE_NWS ? " NWS" : " Color-Blind");
  preset["ColorSpace"] = "RGB";
  Append(preset["NanColor"], { 0.5, 0.5, 0.5 });
  for (const auto* p = palette.colors; p < palette.colors + palette.color_count; p++)
  {
    Append(preset["RGBPoints"], { p->value, p->red, p->green, p->blue });
  }
  for (const auto* p = palette.opacities; p < palette.opacities + palette.opacity_count; p++)
  {
    Append(preset["Points"], { p->value, p->opacity, 0.5, 0 });
  }
  return preset;
}
}

vtkStandardNewMacro(vtkSquallPresets);

void vtkSquallPresets::Install()
{
  vtkSMTransferFunctionPresets* presets = vtkSMTransferFunctionPresets::GetInstance();
  // Each addition makes ParaView parse its own presets again at the next look-up, so look first.
  std::vector<Json::Value> missing;
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++)
  {
    for (squall_palette_kind kind : { SQUALL_PALETTE_NWS, SQUALL_PALETTE_COLOR_BLIND })
    {
      Json::Value preset = MakePreset(static_cast<squall_field>(field), kind);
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
  squall_field field;
  if (!squall_field_find(fieldName, &field) || strcmp(fieldName, squall_field_name(field)) != 0)
  {
    return;
  }
  Json::Value preset = MakePreset(field, SQUALL_PALETTE_NWS);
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
  colorMap->UpdateVTKObjects();
}

void vtkSquallPresets::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
