#include "vtkSquallColorKeeper.h"

#include "squall/field.h"
#include "vtkSMNEXRADReaderProxy.h"
#include "vtkSquallLookDefaults.h"
#include "vtkSquallPresets.h"

#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkPVArrayInformation.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyIterator.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSettings.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMViewProxy.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <string>

namespace
{
// A colour map is registered as "<array>.PVLookupTable".
std::string ArrayOf(const char* colorMapName)
{
  std::string name = colorMapName ? colorMapName : "";
  return name.substr(0, name.rfind('.'));
}

bool UserHasSaved(const std::string& array, const char* property)
{
  std::string setting = ".array_lookup_tables." + array + "." + property;
  return vtkSMSettings::GetInstance()->HasSetting(setting.c_str());
}

bool IsOneOf(const char* name, std::initializer_list<const char*> names)
{
  return std::any_of(
    names.begin(), names.end(), [name](const char* own) { return strcmp(name, own) == 0; });
}

vtkSMProxy* ProxyOf(vtkSMProxy* proxy, const char* property)
{
  return proxy && proxy->GetProperty(property) ? vtkSMPropertyHelper(proxy, property).GetAsProxy()
                                               : nullptr;
}

bool AnyReaderLoads(vtkSMSessionProxyManager* manager, const std::string& field)
{
  vtkNew<vtkSMProxyIterator> sources;
  sources->SetSessionProxyManager(manager);
  for (sources->Begin("sources"); !sources->IsAtEnd(); sources->Next())
  {
    if (vtkSMNEXRADReaderProxy::SafeDownCast(sources->GetProxy()) &&
      vtkSMPropertyHelper(sources->GetProxy(), "Fields").GetStatus(field.c_str(), 0))
    {
      return true;
    }
  }
  return false;
}

bool ColorsOtherData(vtkSMProxy* colorMap)
{
  for (unsigned i = 0; i < colorMap->GetNumberOfConsumers(); i++)
  {
    auto* display =
      vtkSMPVRepresentationProxy::SafeDownCast(colorMap->GetConsumerProxy(i)->GetTrueParentProxy());
    if (display && !vtkSMNEXRADReaderProxy::FindUpstream(display))
    {
      return true;
    }
  }
  return false;
}
}

vtkStandardNewMacro(vtkSquallColorKeeper);

vtkSmartPointer<vtkSquallColorKeeper> vtkSquallColorKeeper::Of(vtkSMSessionProxyManager* manager)
{
  static std::map<vtkSMSessionProxyManager*, vtkWeakPointer<vtkSquallColorKeeper>> keepers;
  vtkSmartPointer<vtkSquallColorKeeper> self = keepers[manager].Get();
  if (!self || self->Manager != manager)
  {
    self = vtkSmartPointer<vtkSquallColorKeeper>::New();
    keepers[manager] = self;
    self->Manager = manager;
    // These observers hold the keeper weakly, and do nothing once it is gone.
    manager->AddObserver(
      vtkCommand::RegisterEvent, self.Get(), &vtkSquallColorKeeper::OnRegistered);
    manager->AddObserver(
      vtkCommand::PropertyModifiedEvent, self.Get(), &vtkSquallColorKeeper::OnModified);
  }
  return self;
}

void vtkSquallColorKeeper::OnRegistered(vtkObject*, unsigned long, void* information)
{
  const auto* added = static_cast<vtkSMProxyManager::RegisteredProxyInformation*>(information);
  if (!added || added->Type != vtkSMProxyManager::RegisteredProxyInformation::PROXY)
  {
    return;
  }
  const bool loading = this->Manager->GetInLoadXMLState();
  if (vtkSMPVRepresentationProxy::SafeDownCast(added->Proxy) &&
    added->Proxy->GetProperty("ColorArrayName"))
  {
    // This event comes even when the array that is chosen was chosen already.
    added->Proxy->GetProperty("ColorArrayName")
      ->AddObserver(
        vtkCommand::UncheckedPropertyModifiedEvent, this, &vtkSquallColorKeeper::OnColoring);
    if (!loading)
    {
      this->SettleOwner(added->Proxy);
    }
  }
  else if (!loading && strcmp(added->GroupName, "lookup_tables") == 0 &&
    !vtkSMPropertyHelper(added->Proxy, "ScalarRangeInitialized", true).GetAsInt() &&
    !UserHasSaved(ArrayOf(added->ProxyName), "RGBPoints"))
  {
    vtkSquallPresets::ApplyDefault(ArrayOf(added->ProxyName).c_str(), added->Proxy);
  }
  else if (!loading && strcmp(added->GroupName, "scalar_bars") == 0)
  {
    this->TitleLegend(added->Proxy);
  }
}

void vtkSquallColorKeeper::TitleLegend(vtkSMProxy* legend)
{
  vtkSMProxy* colorMap = ProxyOf(legend, "LookupTable");
  const char* name =
    colorMap ? colorMap->GetAnnotation(vtkSquallPresets::FieldAnnotation) : nullptr;
  const std::string array =
    name ? name : ArrayOf(this->Manager->GetProxyName("lookup_tables", colorMap));
  squall_field field;
  if (squall_field_find(array.c_str(), &field) && array == squall_field_name(field) &&
    !ColorsOtherData(colorMap) && *squall_field_unit(field) && !UserHasSaved(array, "Title") &&
    legend->GetProperty("Title")->IsValueDefault())
  {
    std::string title = array + " (" + squall_field_unit(field) + ")";
    vtkSMPropertyHelper(legend, "Title").Set(title.c_str());
    vtkSMPropertyHelper(legend, "ComponentTitle").Set("");
    vtkSMPropertyHelper(legend, "RangeLabelFormat").Set("%g");
    legend->UpdateVTKObjects();
  }
}

// Sees to it that a display of radar has a radar's colour map, and that any other display has not.
void vtkSquallColorKeeper::SettleOwner(vtkSMProxy* display)
{
  vtkSMProxy* colorMap = ProxyOf(display, "LookupTable");
  squall_field field;
  if (!colorMap || !vtkSquallLookDefaults::FindField(display, field))
  {
    return;
  }
  const std::string array = squall_field_name(field);
  const bool isRadar = vtkSMNEXRADReaderProxy::FindUpstream(display) != nullptr;
  const bool claimed = colorMap->HasAnnotation(vtkSquallPresets::FieldAnnotation);
  const bool shared = ArrayOf(this->Manager->GetProxyName("lookup_tables", colorMap)) == array;
  if (shared && !isRadar && claimed && !AnyReaderLoads(this->Manager, array))
  {
    vtkSquallPresets::Withdraw(colorMap);
  }
  else if (shared && (isRadar ? !claimed && ColorsOtherData(colorMap) : claimed))
  {
    // This is the name that ParaView gives a separate map.
    const std::string own = "Separate_" + std::to_string(display->GetGlobalID()) + "_" + array;
    colorMap =
      vtkNew<vtkSMTransferFunctionManager>()->GetColorTransferFunction(own.c_str(), this->Manager);
    if (isRadar && !colorMap->HasAnnotation(vtkSquallPresets::FieldAnnotation))
    {
      vtkSquallPresets::ApplyDefault(array.c_str(), colorMap);
    }
    vtkSMPropertyHelper(display, "UseSeparateColorMap").Set(1);
    vtkSMPropertyHelper(display, "LookupTable").Set(colorMap);
  }
  // ParaView goes on to set the opacity function of the map that it chose.
  vtkSMProxy* opacity = ProxyOf(display, "ScalarOpacityFunction");
  const char* opacityName =
    opacity ? this->Manager->GetProxyName("piecewise_functions", opacity) : nullptr;
  if (ArrayOf(opacityName) == array &&
    vtkSMPropertyHelper(display, "UseSeparateColorMap").GetAsInt())
  {
    vtkSMPropertyHelper(display, "ScalarOpacityFunction")
      .Set(ProxyOf(colorMap, "ScalarOpacityFunction"));
  }
}

void vtkSquallColorKeeper::OnColoring(vtkObject* property, unsigned long, void*)
{
  vtkSMProxy* display = static_cast<vtkSMProperty*>(property)->GetParent()->GetTrueParentProxy();
  if (!this->Manager->GetInLoadXMLState() && vtkSMNEXRADReaderProxy::FindUpstream(display))
  {
    this->Guard(display);
  }
}

void vtkSquallColorKeeper::Guard(vtkSMProxy* display)
{
  this->Guarded = display;
  this->GuardedMap = ProxyOf(display, "LookupTable");
  vtkSMProxy* opacity = ProxyOf(this->GuardedMap, "ScalarOpacityFunction");
  squall_field field;
  if (!opacity || !vtkSquallLookDefaults::FindField(display, field) ||
    vtkSMPropertyHelper(this->GuardedMap, "AutomaticRescaleRangeMode").GetAsInt() !=
      vtkSMTransferFunctionManager::NEVER)
  {
    this->GuardedMap = nullptr;
    return;
  }
  this->Colors = vtkSMPropertyHelper(this->GuardedMap, "RGBPoints").GetDoubleArray();
  this->Opacities = vtkSMPropertyHelper(opacity, "Points").GetDoubleArray();
  vtkSMViewProxy* view = vtkSquallLookDefaults::FindView(display);
  if (view && view != this->GuardedView)
  {
    this->GuardedView = view;
    view->AddObserver(vtkCommand::StartEvent, this, &vtkSquallColorKeeper::OnRender);
  }
}

void vtkSquallColorKeeper::OnRender()
{
  this->Guarded = this->GuardedMap = nullptr;
}

// Any change but a stretch to the range of the data is the user's own, and stays.
void vtkSquallColorKeeper::UndoStretch(
  vtkSMProxy* function, const char* property, std::vector<double>& points)
{
  vtkSMPropertyHelper helper(function, property);
  const std::vector<double> now = helper.GetDoubleArray();
  vtkPVArrayInformation* array =
    vtkSMPVRepresentationProxy::GetArrayInformationForColorArray(this->Guarded);
  const double* range = array ? array->GetComponentFiniteRange(0) : nullptr;
  // ParaView widens a range of one value a little.
  const double slack = range ? 1e-3 * (std::abs(range[0]) + std::abs(range[1]) + 1e-3) : 0;
  if (range && now.size() == points.size() && now.size() >= 8 &&
    std::abs(now[0] - range[0]) <= slack && std::abs(now[now.size() - 4] - range[1]) <= slack)
  {
    helper.Set(points.data(), static_cast<unsigned>(points.size()));
  }
  else
  {
    points = now;
  }
}

void vtkSquallColorKeeper::OnModified(vtkObject*, unsigned long, void* information)
{
  const auto* change = static_cast<vtkSMProxyManager::ModifiedPropertyInformation*>(information);
  if (this->Busy || !change || !change->PropertyName || this->Manager->GetInLoadXMLState())
  {
    return;
  }
  vtkSMProxy* proxy = change->Proxy;
  const char* name = change->PropertyName;
  this->Busy = true;
  if (vtkSMPVRepresentationProxy::SafeDownCast(proxy))
  {
    const bool recolored = IsOneOf(name, { "LookupTable", "ScalarOpacityFunction" });
    if (recolored)
    {
      this->SettleOwner(proxy);
    }
    if (IsOneOf(name, { "LookupTable", "SquallLook", "SquallBlendMode" }))
    {
      vtkSquallLookDefaults::Apply(proxy, strcmp(name, "SquallLook") == 0);
    }
    if (proxy == this->Guarded && (recolored || IsOneOf(name, { "SquallLook", "SquallBlendMode" })))
    {
      this->Guard(proxy);
    }
  }
  else if (this->Guarded && proxy == this->GuardedMap && strcmp(name, "RGBPoints") == 0)
  {
    this->UndoStretch(proxy, name, this->Colors);
  }
  else if (this->Guarded && proxy == ProxyOf(this->GuardedMap, "ScalarOpacityFunction") &&
    strcmp(name, "Points") == 0)
  {
    this->UndoStretch(proxy, name, this->Opacities);
  }
  this->Busy = false;
}

void vtkSquallColorKeeper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
