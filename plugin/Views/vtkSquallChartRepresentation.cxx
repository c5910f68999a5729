#include "vtkSquallChartRepresentation.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSquallChartRepresentation);

vtkSquallChartRepresentation::vtkSquallChartRepresentation()
  : vtkSquallRepresentation(vtkNew<vtkSquallChartMapper>())
{
}

void vtkSquallChartRepresentation::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
