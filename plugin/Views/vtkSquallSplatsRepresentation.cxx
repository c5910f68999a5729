#include "vtkSquallSplatsRepresentation.h"

#include <vtkDiscretizableColorTransferFunction.h>
#include <vtkObjectFactory.h>
#include <vtkVolumeProperty.h>

vtkStandardNewMacro(vtkSquallSplatsRepresentation);

vtkSquallSplatsRepresentation::vtkSquallSplatsRepresentation()
  : vtkSquallRepresentation(vtkNew<vtkSquallSplatMapper>())
{
}

// Only the displays of volumes have an opacity function of their own, so splats take the one that
// belongs to the colour map.
int vtkSquallSplatsRepresentation::ProcessViewRequest(
  vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo)
{
  if (auto* colors = vtkDiscretizableColorTransferFunction::SafeDownCast(
        this->Property->GetRGBTransferFunction()))
  {
    this->Property->SetScalarOpacity(colors->GetScalarOpacityFunction());
  }
  return this->Superclass::ProcessViewRequest(type, inInfo, outInfo);
}

void vtkSquallSplatsRepresentation::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
