#include "vtkSquallVolumeRepresentation.h"

#include <vtkContourValues.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSquallVolumeRepresentation);

vtkSquallVolumeRepresentation::vtkSquallVolumeRepresentation()
  : vtkSquallVolumeRepresentation(vtkNew<vtkSquallVolumeMapper>())
{
}

vtkSquallVolumeRepresentation::vtkSquallVolumeRepresentation(vtkSquallVolumeMapper* mapper)
  : vtkSquallRepresentation(mapper)
{
  this->SetSpecular(0);
}

void vtkSquallVolumeRepresentation::AddIsosurface(double value)
{
  this->GetIsosurfaces()->SetValue(this->GetIsosurfaces()->GetNumberOfContours(), value);
}

void vtkSquallVolumeRepresentation::ClearIsosurfaces()
{
  this->GetIsosurfaces()->SetNumberOfContours(0);
}

void vtkSquallVolumeRepresentation::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
