#include "vtkSMSquallHodographHelper.h"

#include <vtkObjectFactory.h>
#include <vtkSMPropertyHelper.h>

vtkStandardNewMacro(vtkSMSquallHodographHelper);

// It lies at the left, between the heading and the note of the scene.
void vtkSMSquallHodographHelper::PostInitializeProxy(
  vtkSMProxy* proxy, vtkPVXMLElement*, vtkMTimeType)
{
  const double corner[2] = { 0.01, 0.08 }, size[2] = { 0.32, 0.5 };
  vtkSMPropertyHelper(proxy, "Position").Set(corner, 2);
  vtkSMPropertyHelper(proxy, "Position2").Set(size, 2);
}

void vtkSMSquallHodographHelper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
