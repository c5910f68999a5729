#include "vtkSMSquallRepresentationProxy.h"

#include "squall/palette.h"
#include "vtkSquallLookDefaults.h"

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
  }
}

void vtkSMSquallRepresentationProxy::ViewUpdated(vtkSMProxy* view)
{
  this->Superclass::ViewUpdated(view);
  if (view && view != this->View)
  {
    this->View = view;
    view->AddObserver(vtkCommand::StartEvent, this, &vtkSMSquallRepresentationProxy::OnRender);
    this->OnRender();
    view->AddObserver(vtkCommand::EndEvent, this, &vtkSMSquallRepresentationProxy::OnRendered);
  }
}

void vtkSMSquallRepresentationProxy::OnRender()
{
  if (this->GetProperty("Light") &&
    strcmp(vtkSMPropertyHelper(this->GetTrueParentProxy(), "Representation").GetAsString(),
      "Squall Chart") == 0)
  {
    vtkSquallLookDefaults::FollowPalette(this);
    // A chart ignores the camera, and the orientation axes would cover its origin.
    if (this->View && vtkSMPropertyHelper(this->GetTrueParentProxy(), "Visibility").GetAsInt())
    {
      vtkSMPropertyHelper(this->View, "OrientationAxesVisibility").Set(0);
      this->View->UpdateProperty("OrientationAxesVisibility");
    }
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
      sq_field_find(array->GetName(), &field))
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

void vtkSMSquallRepresentationProxy::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
