#include "vtkSquallHybridRepresentation.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSquallHybridRepresentation);

vtkSquallHybridRepresentation::vtkSquallHybridRepresentation()
  : vtkSquallVolumeRepresentation(vtkNew<vtkSquallHybridMapper>())
{
}

void vtkSquallHybridRepresentation::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
