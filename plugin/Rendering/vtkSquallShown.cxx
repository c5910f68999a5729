#include "vtkSquallShown.h"

#include <vtkCommand.h>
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
    vtkNew<vtkSquallShown> shown;
    renderer->AddObserver(vtkCommand::StartEvent, shown.Get(), &vtkSquallShown::OnStart);
    info->Set(key, shown);
  }
  return static_cast<vtkSquallShown*>(info->Get(key));
}

void vtkSquallShown::OnStart(vtkObject* renderer, unsigned long, void*)
{
  if (!static_cast<vtkRenderer*>(renderer)->GetSelector())
  {
    this->Flat = this->Solid = {};
  }
}

void vtkSquallShown::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Flat: " << this->Flat.Field << "\n";
  os << indent << "Solid: " << this->Solid.Field << "\n";
}
