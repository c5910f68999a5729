#include "vtkSquallColorKeeper.h"

#include "product/quantity.h"
#include "vtkSMNEXRADReaderProxy.h"
#include "vtkSquallLookDefaults.h"
#include "vtkSquallPresets.h"

#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyIterator.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSettings.h>
#include <vtkSMTransferFunctionManager.h>

#include <dlfcn.h>

#include <algorithm>
#include <cstring>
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

template <typename Function>
Function* FindPython(const char* name)
{
  return reinterpret_cast<Function*>(dlsym(RTLD_DEFAULT, name));
}

// ColorBy ends with the very call that a user makes to rescale on purpose, and sends no event of
// its own. Only Python's stack tells the two apart. The plugin does not link to Python, since
// ParaView may have none.
bool IsInColorBy()
{
  auto* running = FindPython<int()>("Py_IsInitialized");
  if (!running || !running())
  {
    return false;
  }
  constexpr int EvalInput = 258; // This is Py_eval_input.
  const int lock = FindPython<int()>("PyGILState_Ensure")();
  void* globals = FindPython<void*()>("PyEval_GetGlobals")();
  void* answer = globals ? FindPython<void*(const char*, int, void*, void*)>("PyRun_String")(
                             "'ColorBy' in [frame.f_code.co_name for frame, _ in "
                             "__import__('traceback').walk_stack(__import__('sys')._getframe())]",
                             EvalInput, globals, globals)
                         : nullptr;
  const bool inside = answer && FindPython<int(void*)>("PyObject_IsTrue")(answer) == 1;
  FindPython<void(void*)>("Py_DecRef")(answer);
  FindPython<void(int)>("PyGILState_Release")(lock);
  return inside;
}

bool AnySourceMakes(vtkSMSessionProxyManager* manager, sq_quantity quantity)
{
  vtkNew<vtkSMProxyIterator> sources;
  sources->SetSessionProxyManager(manager);
  for (sources->Begin("sources"); !sources->IsAtEnd(); sources->Next())
  {
    if (sq_is_product(quantity) && strcmp(sources->GetProxy()->GetXMLName(), "SquallProduct") == 0)
    {
      return true;
    }
    if (!vtkSMNEXRADReaderProxy::SafeDownCast(sources->GetProxy()))
    {
      continue;
    }
    // The property has pairs of a name, which may be a short one, and a status.
    const vtkSMPropertyHelper fields(sources->GetProxy(), "Fields");
    for (unsigned i = 0; i + 1 < fields.GetNumberOfElements(); i += 2)
    {
      squall_field found;
      if (sq_field_find(fields.GetAsString(i), &found) && found == quantity &&
        strcmp(fields.GetAsString(i + 1), "0") != 0)
      {
        return true;
      }
    }
  }
  return false;
}

bool ColorsOtherData(vtkSMProxy* colorMap)
{
  for (vtkSMProxy* user : vtkSquallLookDefaults::UsersOf(colorMap))
  {
    auto* display = vtkSMPVRepresentationProxy::SafeDownCast(user);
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
  const bool isMap = strcmp(added->GroupName, "lookup_tables") == 0;
  if (isMap || strcmp(added->GroupName, "piecewise_functions") == 0)
  {
    this->KeepPoints(added->Proxy, isMap ? "RGBPoints" : "Points");
  }
  if (this->Manager->GetInLoadXMLState())
  {
    return;
  }
  if (auto* display = vtkSMPVRepresentationProxy::SafeDownCast(added->Proxy))
  {
    vtkSquallLookDefaults::LightCurtain(display);
    vtkSquallLookDefaults::GreyUnknownAir(display);
    // A new display has rescaled the map that it was first given.
    if (this->SettleOwner(display))
    {
      display->RescaleTransferFunctionToDataRange(false, false);
    }
  }
  else if (isMap && !vtkSMPropertyHelper(added->Proxy, "ScalarRangeInitialized", true).GetAsInt() &&
    !UserHasSaved(ArrayOf(added->ProxyName), "RGBPoints"))
  {
    vtkSquallPresets::ApplyDefault(ArrayOf(added->ProxyName).c_str(), added->Proxy);
  }
  else if (strcmp(added->GroupName, "scalar_bars") == 0)
  {
    this->TitleLegend(added->Proxy);
    vtkSquallLookDefaults::TidyLegends(ProxyOf(added->Proxy, "LookupTable"));
  }
}

void vtkSquallColorKeeper::TitleLegend(vtkSMProxy* legend)
{
  vtkSMProxy* colorMap = ProxyOf(legend, "LookupTable");
  const char* name =
    colorMap ? colorMap->GetAnnotation(vtkSquallPresets::FieldAnnotation) : nullptr;
  const std::string array =
    name ? name : ArrayOf(this->Manager->GetProxyName("lookup_tables", colorMap));
  sq_quantity quantity;
  if (sq_quantity_is_named(array.c_str(), &quantity) && !ColorsOtherData(colorMap) &&
    *sq_quantity_describe(quantity).unit && !UserHasSaved(array, "Title") &&
    legend->GetProperty("Title")->IsValueDefault())
  {
    std::string title = array + " (" + sq_quantity_describe(quantity).unit + ")";
    vtkSMPropertyHelper(legend, "Title").Set(title.c_str());
    vtkSMPropertyHelper(legend, "ComponentTitle").Set("");
    vtkSMPropertyHelper(legend, "RangeLabelFormat").Set("%g");
    legend->UpdateVTKObjects();
  }
}

// Sees to it that a display of radar has a radar's colour map, and that any other display has not.
// Returns whether that changed its colours.
bool vtkSquallColorKeeper::SettleOwner(vtkSMProxy* display)
{
  vtkSMProxy* colorMap = ProxyOf(display, "LookupTable");
  sq_quantity quantity;
  if (!colorMap || !vtkSquallLookDefaults::FindQuantity(display, quantity))
  {
    return false;
  }
  const std::string array = sq_quantity_describe(quantity).name;
  const bool isRadar = vtkSMNEXRADReaderProxy::FindUpstream(display) != nullptr;
  const bool claimed = colorMap->HasAnnotation(vtkSquallPresets::FieldAnnotation);
  const bool shared = ArrayOf(this->Manager->GetProxyName("lookup_tables", colorMap)) == array;
  const bool clash = shared && (isRadar ? !claimed && ColorsOtherData(colorMap) : claimed);
  if (clash && !isRadar && !AnySourceMakes(this->Manager, quantity))
  {
    vtkSquallPresets::Withdraw(colorMap);
  }
  else if (clash)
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
  return clash;
}

// Remembers the points of a colour map or an opacity function, or else puts the last ones back.
void vtkSquallColorKeeper::KeepPoints(vtkSMProxy* function, const char* property)
{
  const bool isMap = strcmp(property, "RGBPoints") == 0;
  const std::string array =
    ArrayOf(this->Manager->GetProxyName(isMap ? "lookup_tables" : "piecewise_functions", function));
  if (array.empty())
  {
    return;
  }
  vtkSMProxy* colorMap =
    isMap ? function : this->Manager->GetProxy("lookup_tables", (array + ".PVLookupTable").c_str());
  vtkSMPropertyHelper helper(function, property);
  std::vector<double>& points = this->Points[function->GetGlobalID()];
  squall_field field;
  const bool locked = colorMap &&
    (colorMap->HasAnnotation(vtkSquallPresets::FieldAnnotation) ||
      sq_field_find(array.c_str(), &field)) &&
    vtkSMPropertyHelper(colorMap, "AutomaticRescaleRangeMode").GetAsInt() ==
      vtkSMTransferFunctionManager::NEVER;
  if (locked && !this->Busy && points.size() == helper.GetNumberOfElements() &&
    (IsInColorBy() ||
      (colorMap->HasAnnotation(vtkSquallPresets::FieldAnnotation) && ColorsOtherData(colorMap))))
  {
    this->Busy = true;
    helper.Set(points.data(), static_cast<unsigned>(points.size()));
    this->Busy = false;
  }
  points = helper.GetDoubleArray();
}

void vtkSquallColorKeeper::OnModified(vtkObject*, unsigned long, void* information)
{
  const auto* change = static_cast<vtkSMProxyManager::ModifiedPropertyInformation*>(information);
  const char* name = change ? change->PropertyName : nullptr;
  if (name && IsOneOf(name, { "RGBPoints", "Points" }))
  {
    this->KeepPoints(change->Proxy, name);
  }
  if (name && strcmp(name, "Product") == 0 && !this->Manager->GetInLoadXMLState())
  {
    vtkSquallLookDefaults::FollowProduct(change->Proxy);
  }
  if (!name || this->Busy || this->Manager->GetInLoadXMLState() ||
    !vtkSMPVRepresentationProxy::SafeDownCast(change->Proxy))
  {
    return;
  }
  this->Busy = true;
  if (IsOneOf(name, { "LookupTable", "ScalarOpacityFunction" }))
  {
    this->SettleOwner(change->Proxy);
  }
  if (IsOneOf(name, { "LookupTable", "SquallLook", "SquallBlendMode" }))
  {
    vtkSquallLookDefaults::Apply(change->Proxy, strcmp(name, "SquallLook") == 0);
  }
  if (IsOneOf(name, { "LookupTable", "Representation" }))
  {
    vtkSquallLookDefaults::GreyUnknownAir(change->Proxy);
  }
  this->Busy = false;
}

void vtkSquallColorKeeper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
