#include "vtkSquallShown.h"

#include <vtkInformation.h>
#include <vtkInformationObjectBaseKey.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkRenderer.h>

vtkStandardNewMacro(vtkSquallShown);

vtkSquallShown* vtkSquallShown::Of(vtkRenderer* renderer)
{
  static auto* key = new vtkInformationObjectBaseKey("SHOWN", "vtkSquallShown");
  vtkInformation* info = renderer->GetInformation();
  if (!info->Has(key))
  {
    info->Set(key, vtkNew<vtkSquallShown>());
  }
  return static_cast<vtkSquallShown*>(info->Get(key));
}

void vtkSquallShown::Forget(vtkVolume* volume)
{
  for (Entry* entry : { &this->Flat, &this->Solid })
  {
    if (entry->Volume == volume || !entry->IsOnShow())
    {
      *entry = {};
    }
  }
}

void vtkSquallShown::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Flat: " << this->Flat.Field << "\n";
  os << indent << "Solid: " << this->Solid.Field << "\n";
}
