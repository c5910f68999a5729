#include "vtkSMSquallCutawayProxy.h"

#include <vtkCommand.h>
#include <vtkDataObject.h>
#include <vtkObjectFactory.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionProxy.h>

#include <cstring>

vtkStandardNewMacro(vtkSMSquallCutawayProxy);

int vtkSMSquallCutawayProxy::ReadXMLAttributes(
  vtkSMSessionProxyManager* manager, vtkPVXMLElement* element)
{
  if (!this->Superclass::ReadXMLAttributes(manager, element))
  {
    return 0;
  }
  this->GetProperty("OpacityArray")
    ->AddObserver(vtkCommand::ModifiedEvent, this, &vtkSMSquallCutawayProxy::OnOpacityArrayChanged);
  return 1;
}

// The array brings the opacity function that it has in the Color Map Editor.
void vtkSMSquallCutawayProxy::OnOpacityArrayChanged()
{
  vtkSMPropertyHelper input(this->GetParentProxy(), "Input");
  auto* source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy());
  const char* name = vtkSMPropertyHelper(this, "OpacityArray").GetAsString();
  if (!source || !name || !*name || strcmp(name, "None") == 0 ||
    this->GetSessionProxyManager()->GetInLoadXMLState())
  {
    return;
  }
  vtkSMProxy* colors = vtkNew<vtkSMTransferFunctionManager>()->GetColorTransferFunction(
    name, this->GetSessionProxyManager());
  vtkSMProxy* function = vtkSMPropertyHelper(colors, "ScalarOpacityFunction").GetAsProxy();
  for (int association : { vtkDataObject::POINT, vtkDataObject::CELL })
  {
    vtkPVArrayInformation* array =
      source->GetDataInformation(input.GetOutputPort())->GetArrayInformation(name, association);
    if (array && !vtkSMPropertyHelper(function, "ScalarRangeInitialized").GetAsInt())
    {
      vtkSMTransferFunctionProxy::RescaleTransferFunction(
        function, array->GetComponentFiniteRange(array->GetNumberOfComponents() > 1 ? -1 : 0));
    }
  }
  vtkSMPropertyHelper(this, "OpacityArrayFunction").Set(function);
}

void vtkSMSquallCutawayProxy::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
