#include "vtkSquallViewReadout.h"

#include <vtkObjectFactory.h>
#include <vtkPVRenderView.h>

vtkStandardNewMacro(vtkSquallViewReadout);

void vtkSquallViewReadout::SetView(vtkView* view)
{
  auto* renderView = vtkPVRenderView::SafeDownCast(view);
  this->SetRenderer(renderView ? renderView->GetRenderer() : nullptr);
}

void vtkSquallViewReadout::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
