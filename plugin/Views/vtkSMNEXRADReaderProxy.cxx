#include "vtkSMNEXRADReaderProxy.h"

#include "squall/field.h"
#include "vtkSquallPresets.h"

#include <vtkClientServerStream.h>
#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSettings.h>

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
}

vtkStandardNewMacro(vtkSMNEXRADReaderProxy);

vtkSMNEXRADReaderProxy::~vtkSMNEXRADReaderProxy()
{
  if (this->Observed)
  {
    this->Observed->RemoveObserver(this->Observer);
  }
}

void vtkSMNEXRADReaderProxy::CreateVTKObjects()
{
  this->Superclass::CreateVTKObjects();
  if (!this->Observed && this->GetSessionProxyManager())
  {
    this->Observed = this->GetSessionProxyManager();
    this->Observer = this->Observed->AddObserver(
      vtkCommand::RegisterEvent, this, &vtkSMNEXRADReaderProxy::OnRegistered);
  }
}

void vtkSMNEXRADReaderProxy::MarkModified(vtkSMProxy* modified)
{
  if (this->ObjectsCreated && vtkSMPropertyHelper(this, "Live").GetAsInt())
  {
    vtkClientServerStream stream;
    stream << vtkClientServerStream::Invoke << VTKOBJECT(this) << "GetNeedsUpdate"
           << vtkClientServerStream::End;
    this->ExecuteStream(stream);
  }
  this->Superclass::MarkModified(modified);
}

void vtkSMNEXRADReaderProxy::OnRegistered(vtkObject*, unsigned long, void* information)
{
  const auto* added = static_cast<vtkSMProxyManager::RegisteredProxyInformation*>(information);
  if (!added || added->Type != vtkSMProxyManager::RegisteredProxyInformation::PROXY ||
    this->Observed->GetInLoadXMLState())
  {
    return;
  }
  if (strcmp(added->GroupName, "lookup_tables") == 0 &&
    !vtkSMPropertyHelper(added->Proxy, "ScalarRangeInitialized", true).GetAsInt() &&
    !UserHasSaved(ArrayOf(added->ProxyName), "RGBPoints"))
  {
    vtkSquallPresets::ApplyDefault(ArrayOf(added->ProxyName).c_str(), added->Proxy);
  }
  if (strcmp(added->GroupName, "scalar_bars") != 0)
  {
    return;
  }
  std::string array = ArrayOf(this->Observed->GetProxyName(
    "lookup_tables", vtkSMPropertyHelper(added->Proxy, "LookupTable").GetAsProxy()));
  squall_field field;
  if (squall_field_find(array.c_str(), &field) && array == squall_field_name(field) &&
    *squall_field_unit(field) && !UserHasSaved(array, "Title") &&
    added->Proxy->GetProperty("Title")->IsValueDefault())
  {
    std::string title = array + " (" + squall_field_unit(field) + ")";
    vtkSMPropertyHelper(added->Proxy, "Title").Set(title.c_str());
    vtkSMPropertyHelper(added->Proxy, "ComponentTitle").Set("");
    vtkSMPropertyHelper(added->Proxy, "RangeLabelFormat").Set("%g");
    added->Proxy->UpdateVTKObjects();
  }
}

void vtkSMNEXRADReaderProxy::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
