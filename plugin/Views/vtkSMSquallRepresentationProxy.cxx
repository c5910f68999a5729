#include "vtkSMSquallRepresentationProxy.h"

#include "squall/palette.h"

#include <vtkCommand.h>
#include <vtkDataObject.h>
#include <vtkDataSetAttributes.h>
#include <vtkObjectFactory.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionProxy.h>

#include <cstring>

vtkStandardNewMacro(vtkSMSquallRepresentationProxy);

void vtkSMSquallRepresentationProxy::CreateVTKObjects()
{
  this->Superclass::CreateVTKObjects();
  vtkSMProxy* display = this->GetParentProxy();
  vtkSMProperty* type = display ? display->GetProperty("Representation") : nullptr;
  if (type && !this->Observing)
  {
    this->Observing = true;
    type->AddObserver(
      vtkCommand::ModifiedEvent, this, &vtkSMSquallRepresentationProxy::OnTypeChanged);
    if (strcmp(this->GetXMLName(), "SquallSplatsRepresentation") == 0) // the others follow it
    {
      this->GetProperty("OpacityArray")
        ->AddObserver(
          vtkCommand::ModifiedEvent, this, &vtkSMSquallRepresentationProxy::OnOpacityArrayChanged);
    }
  }
}

void vtkSMSquallRepresentationProxy::ViewUpdated(vtkSMProxy* view)
{
  this->Superclass::ViewUpdated(view);
  if (view && view != this->View)
  {
    this->View = view;
    view->AddObserver(vtkCommand::EndEvent, this, &vtkSMSquallRepresentationProxy::OnRendered);
  }
}

void vtkSMSquallRepresentationProxy::OnRendered(vtkObject*, unsigned long, void* interactive)
{
  if (interactive && !*static_cast<int*>(interactive) &&
    vtkSMPropertyHelper(this->GetTrueParentProxy(), "Visibility").GetAsInt() &&
    strncmp(vtkSMPropertyHelper(this->GetTrueParentProxy(), "Representation").GetAsString(),
      "Squall", 6) == 0)
  {
    this->UpdatePropertyInformation();
  }
}

// The array brings the opacity function that it has in the Color Map Editor.
void vtkSMSquallRepresentationProxy::OnOpacityArrayChanged()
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

void vtkSMSquallRepresentationProxy::OnTypeChanged()
{
  auto* display = vtkSMPVRepresentationProxy::SafeDownCast(this->GetParentProxy());
  const char* type =
    display ? vtkSMPropertyHelper(display, "Representation").GetAsString() : nullptr;
  if (!type || strncmp(type, "Squall", 6) != 0 || display->GetUsingScalarColoring() ||
    this->GetSessionProxyManager()->GetInLoadXMLState())
  {
    return;
  }
  vtkSMPropertyHelper input(display, "Input");
  auto* source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy());
  vtkPVDataInformation* data = source ? source->GetDataInformation(input.GetOutputPort()) : nullptr;
  if (!data)
  {
    return;
  }
  for (int association : { vtkDataObject::POINT, vtkDataObject::CELL })
  {
    vtkPVDataSetAttributesInformation* arrays = data->GetAttributeInformation(association);
    vtkPVArrayInformation* array = arrays->GetAttributeInformation(vtkDataSetAttributes::SCALARS);
    array = array || arrays->GetNumberOfArrays() == 0 ? array : arrays->GetArrayInformation(0);
    if (!array)
    {
      continue;
    }
    squall_field field;
    if (display->GetProperty("ScalarOpacityUnitDistance") &&
      data->GetArrayInformation("VCP", vtkDataObject::FIELD) &&
      squall_field_find(array->GetName(), &field))
    {
      vtkSMPropertyHelper(display, "ScalarOpacityUnitDistance")
        .Set(SQUALL_PALETTE_UNIT_DISTANCE_KM);
    }
    // By magnitude: ParaView crashes if the colour map is left on a component that is not there.
    display->SetScalarColoring(array->GetName(), association, -1);
    display->RescaleTransferFunctionToDataRange(true, false);
    return;
  }
}
