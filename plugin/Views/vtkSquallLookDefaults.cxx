#include "vtkSquallLookDefaults.h"

#include "render/defaults.h"
#include "vtkSMNEXRADReaderProxy.h"
#include "vtkSquallPresets.h"

#include <vtkDataObject.h>
#include <vtkNew.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyIterator.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMTrace.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMViewProxy.h>
#include <vtkVolumeMapper.h>

#include <cstring>
#include <vector>

namespace
{
using Numbers = std::vector<double>;

// Replaces the points of a function, if they are those of any default palette.
void ReplaceIfDefault(vtkSMProxy* function, const char* property,
  Numbers (*pointsOf)(const squall_palette&), const squall_palette& wanted)
{
  vtkSMPropertyHelper helper(function, property);
  const Numbers now = helper.GetDoubleArray();
  squall_palette palette;
  for (int i = 0; sq_default_palette(i, &palette); i++)
  {
    if (pointsOf(palette) == now)
    {
      const Numbers points = pointsOf(wanted);
      helper.SetNumberOfElements(static_cast<unsigned>(points.size()));
      helper.Set(points.data(), static_cast<unsigned>(points.size()));
      function->UpdateVTKObjects();
      return;
    }
  }
}

Numbers SurfacesOf(int field)
{
  Numbers values(SQUALL_MOST_SURFACES);
  values.resize(sq_default_surfaces(static_cast<squall_field>(field), values.data()));
  return values;
}

void ChooseSurfaces(vtkSMProxy* display, squall_field field)
{
  vtkSMPropertyHelper helper(display, "SquallIsosurfaces");
  for (int other = 0; other < SQ_FIELD_SLOTS; other++)
  {
    if (*squall_field_name(static_cast<squall_field>(other)) &&
      helper.GetDoubleArray() == SurfacesOf(other))
    {
      const Numbers values = SurfacesOf(field);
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
std::vector<vtkSMProxy*> vtkSquallLookDefaults::UsersOf(vtkSMProxy* colorMap)
{
  std::vector<vtkSMProxy*> users;
  for (unsigned i = 0; colorMap && i < colorMap->GetNumberOfConsumers(); i++)
  {
    // A consumer that has been deleted can stay in the list, as null.
    if (vtkSMProxy* consumer = colorMap->GetConsumerProxy(i))
    {
      users.push_back(consumer->GetTrueParentProxy());
    }
  }
  return users;
}

void vtkSquallLookDefaults::TidyLegends(vtkSMProxy* colorMap)
{
  std::vector<vtkSMProxy*> legends;
  bool lit = false;
  for (vtkSMProxy* user : UsersOf(colorMap))
  {
    lit |= user->GetProperty("SquallLook") &&
      (vtkSMPropertyHelper(user, "SquallLook").GetAsInt() == SQUALL_LIT ||
        strcmp(vtkSMPropertyHelper(user, "Representation").GetAsString(), "Squall Plan") == 0);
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

bool vtkSquallLookDefaults::FindQuantity(vtkSMProxy* display, sq_quantity& quantity)
{
  return sq_quantity_is_named(
    vtkSMPropertyHelper(display, "ColorArrayName").GetInputArrayNameToProcess(), &quantity);
}

void vtkSquallLookDefaults::GreyUnknownAir(vtkSMProxy* display)
{
  sq_quantity quantity;
  vtkSMProxy* colorMap = vtkSMPropertyHelper(display, "LookupTable").GetAsProxy();
  const char* type = vtkSMPropertyHelper(display, "Representation").GetAsString();
  if (!colorMap || !type || strncmp(type, "Squall", 6) == 0 || strcmp(type, "Volume") == 0 ||
    strcmp(type, "Outline") == 0 || !FindQuantity(display, quantity) ||
    quantity != SQUALL_REFLECTIVITY || !vtkSMNEXRADReaderProxy::FindUpstream(display))
  {
    return;
  }
  const vtkSMPropertyHelper input(display, "Input");
  vtkPVArrayInformation* array =
    vtkSMSourceProxy::SafeDownCast(input.GetAsProxy())
      ->GetDataInformation(input.GetOutputPort())
      ->GetArrayInformation(
        "Reflectivity", vtkSMPropertyHelper(display, "ColorArrayName").GetInputArrayAssociation());
  if (array && array->GetComponentRange(0)[0] <= SQUALL_CLEAR_DBZ &&
    !vtkSMPropertyHelper(colorMap, "UseBelowRangeColor").GetAsInt())
  {
    vtkSMPropertyHelper(colorMap, "UseBelowRangeColor").Set(1);
    const double grey[3] = { 0.3, 0.3, 0.3 };
    vtkSMPropertyHelper(colorMap, "BelowRangeColor").Set(grey, 3);
    colorMap->UpdateVTKObjects();
  }
}

void vtkSquallLookDefaults::LightCurtain(vtkSMProxy* display)
{
  vtkSMProxy* source = vtkSMPropertyHelper(display, "Input").GetAsProxy();
  if (source && strcmp(source->GetXMLName(), "SquallCrossSection") == 0)
  {
    vtkSMPropertyHelper(display, "Ambient").Set(1.0);
    vtkSMPropertyHelper(display, "Diffuse").Set(0.0);
    display->UpdateVTKObjects();
  }
}

void vtkSquallLookDefaults::FollowProduct(vtkSMProxy* source)
{
  sq_quantity product;
  if (strcmp(source->GetXMLName(), "SquallProduct") != 0 ||
    !sq_quantity_find(vtkSMPropertyHelper(source, "Product").GetAsString(), &product))
  {
    return;
  }
  // The replay of a trace comes here by itself.
  SM_SCOPED_TRACE(BlockTraceItems);
  vtkNew<vtkSMProxyIterator> views;
  views->SetSessionProxyManager(source->GetSessionProxyManager());
  for (views->Begin("views"); !views->IsAtEnd(); views->Next())
  {
    auto* view = vtkSMViewProxy::SafeDownCast(views->GetProxy());
    auto* display = vtkSMPVRepresentationProxy::SafeDownCast(
      view ? view->FindRepresentation(vtkSMSourceProxy::SafeDownCast(source), 0) : nullptr);
    if (display && display->GetUsingScalarColoring())
    {
      const bool legend = display->IsScalarBarVisible(view);
      display->SetScalarBarVisibility(view, false);
      display->SetScalarColoring(sq_quantity_describe(product).name, vtkDataObject::POINT);
      display->SetScalarBarVisibility(view, legend);
    }
  }
}

// The figure is light if the palette's text is dark, so the legend always reads. The view's
// background would not do as a guide, since a transparent screenshot draws on both black and white.
void vtkSquallLookDefaults::FollowPalette(vtkSMProxy* proxy)
{
  vtkSMProxy* palette = proxy->GetSessionProxyManager()->GetProxy("settings", "ColorPalette");
  // The property has another name from ParaView 5.12 on.
  for (const char* name : { "TextAnnotationColor", "Text" })
  {
    if (palette && palette->GetProperty(name))
    {
      const vtkSMPropertyHelper text(palette, name);
      vtkSMPropertyHelper(proxy, "Light")
        .Set(text.GetAsDouble(0) + text.GetAsDouble(1) + text.GetAsDouble(2) < 1.5);
      proxy->UpdateProperty("Light");
    }
  }
}

void vtkSquallLookDefaults::Apply(vtkSMProxy* display, bool lookChanged)
{
  vtkSMNEXRADReaderProxy* reader = vtkSMNEXRADReaderProxy::FindUpstream(display);
  sq_quantity quantity;
  if (!reader || !display->GetProperty("SquallLook") || !FindQuantity(display, quantity) ||
    sq_is_product(quantity))
  {
    return;
  }
  const auto field = static_cast<squall_field>(quantity);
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
