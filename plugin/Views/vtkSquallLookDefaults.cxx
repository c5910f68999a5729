#include "vtkSquallLookDefaults.h"

#include "render/defaults.h"
#include "vtkSMNEXRADReaderProxy.h"
#include "vtkSquallPresets.h"

#include <vtkDataObject.h>
#include <vtkNew.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkVolumeMapper.h>

#include <cstring>
#include <vector>

namespace
{
using Points = std::vector<double>;

// Replaces the points of a function, if they are those of any default palette.
void ReplaceIfDefault(vtkSMProxy* function, const char* property,
  Points (*pointsOf)(const squall_palette&), const squall_palette& wanted)
{
  vtkSMPropertyHelper helper(function, property);
  const Points now = helper.GetDoubleArray();
  squall_palette palette;
  for (int i = 0; sq_default_palette(i, &palette); i++)
  {
    if (pointsOf(palette) == now)
    {
      const Points points = pointsOf(wanted);
      helper.SetNumberOfElements(static_cast<unsigned>(points.size()));
      helper.Set(points.data(), static_cast<unsigned>(points.size()));
      function->UpdateVTKObjects();
      return;
    }
  }
}

Points SurfacesOf(int field)
{
  Points values(SQUALL_MOST_SURFACES);
  values.resize(sq_default_surfaces(static_cast<squall_field>(field), values.data()));
  return values;
}

void ChooseSurfaces(vtkSMProxy* display, squall_field field)
{
  vtkSMPropertyHelper helper(display, "SquallIsosurfaces");
  for (int other = 0; other < SQUALL_FIELD_COUNT; other++)
  {
    if (helper.GetDoubleArray() == SurfacesOf(other))
    {
      const Points values = SurfacesOf(field);
      helper.SetNumberOfElements(static_cast<unsigned>(values.size()));
      helper.Set(values.data(), static_cast<unsigned>(values.size()));
      return;
    }
  }
}

void ChooseOpacityArray(vtkSMProxy* display, bool painted)
{
  vtkSMPropertyHelper input(display, "Input"), array(display, "SquallOpacityArray");
  vtkPVDataInformation* data =
    vtkSMSourceProxy::SafeDownCast(input.GetAsProxy())->GetDataInformation(input.GetOutputPort());
  painted &= data->GetArrayInformation("Reflectivity", vtkDataObject::POINT) != nullptr;
  if (array.GetAsString() && strcmp(array.GetAsString(), painted ? "None" : "Reflectivity") == 0)
  {
    array.Set(painted ? "Reflectivity" : "None");
  }
}

}

// ParaView's own ticks are round already, but not their format, or the two at the ends.
void vtkSquallLookDefaults::TidyLegends(vtkSMProxy* colorMap)
{
  std::vector<vtkSMProxy*> legends;
  bool lit = false;
  for (unsigned i = 0; colorMap && i < colorMap->GetNumberOfConsumers(); i++)
  {
    vtkSMProxy* user = colorMap->GetConsumerProxy(i)->GetTrueParentProxy();
    lit |= user->GetProperty("SquallLook") &&
      vtkSMPropertyHelper(user, "SquallLook").GetAsInt() == SQUALL_LIT;
    if (user->GetProperty("AddRangeLabels") &&
      vtkSMPropertyHelper(user, "AutomaticLabelFormat").GetAsInt())
    {
      legends.push_back(user);
    }
  }
  for (size_t i = 0; lit && i < legends.size(); i++)
  {
    vtkSMPropertyHelper(legends[i], "AutomaticLabelFormat").Set(0);
    vtkSMPropertyHelper(legends[i], "LabelFormat").Set("%g");
    vtkSMPropertyHelper(legends[i], "AddRangeLabels").Set(0);
    legends[i]->UpdateVTKObjects();
  }
}

bool vtkSquallLookDefaults::FindField(vtkSMProxy* display, squall_field& field)
{
  const char* name = vtkSMPropertyHelper(display, "ColorArrayName").GetInputArrayNameToProcess();
  return name && squall_field_find(name, &field) && strcmp(name, squall_field_name(field)) == 0;
}

void vtkSquallLookDefaults::Apply(vtkSMProxy* display, bool lookChanged)
{
  vtkSMNEXRADReaderProxy* reader = vtkSMNEXRADReaderProxy::FindUpstream(display);
  squall_field field;
  if (!reader || !display->GetProperty("SquallLook") || !FindField(display, field))
  {
    return;
  }
  const bool lit = vtkSMPropertyHelper(display, "SquallLook").GetAsInt() == SQUALL_LIT;
  vtkSMProxy* own = vtkSMPropertyHelper(display, "LookupTable").GetAsProxy();
  if (!own || !(lit || lookChanged))
  {
    return;
  }
  const int mode = vtkSMPropertyHelper(display, "SquallBlendMode").GetAsInt();
  const squall_blend blend = mode == vtkVolumeMapper::MAXIMUM_INTENSITY_BLEND
    ? SQUALL_MAXIMUM_INTENSITY
    : mode == vtkVolumeMapper::ISOSURFACE_BLEND ? SQUALL_ISOSURFACES
                                                : SQUALL_COMPOSITE;
  const bool painted = lit && field != SQUALL_REFLECTIVITY && blend == SQUALL_COMPOSITE;
  squall_palette palette = lit
    ? squall_palette_lit(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS, blend, reader->Summarize().Peak)
    : squall_palette_for(SQUALL_REFLECTIVITY, SQUALL_PALETTE_NWS);
  if (painted)
  {
    sq_drop_veil(&palette);
  }
  vtkSMProxy* rain = field == SQUALL_REFLECTIVITY
    ? own
    : vtkNew<vtkSMTransferFunctionManager>()->GetColorTransferFunction(
        "Reflectivity", display->GetSessionProxyManager());
  ReplaceIfDefault(rain, "RGBPoints", vtkSquallPresets::GetColorPoints, palette);
  ReplaceIfDefault(vtkSMPropertyHelper(rain, "ScalarOpacityFunction").GetAsProxy(), "Points",
    vtkSquallPresets::GetOpacityPoints, palette);
  ChooseOpacityArray(display, painted);
  ChooseSurfaces(display, lit ? field : SQUALL_REFLECTIVITY);
  TidyLegends(own);
}
