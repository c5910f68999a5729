#include "vtkSquallPlanRepresentation.h"

#include <vtkObjectFactory.h>
#include <vtkPVLODVolume.h>
#include <vtkPVRenderView.h>
#include <vtkPropCollection.h>
#include <vtkRenderer.h>

vtkStandardNewMacro(vtkSquallPlanRepresentation);

vtkSquallPlanRepresentation::vtkSquallPlanRepresentation()
  : vtkSquallRepresentation(vtkNew<vtkSquallPlanMapper>())
{
}

// Volumes are drawn in the order of the renderer's list, and a plan view must lie under the others.
bool vtkSquallPlanRepresentation::AddToView(vtkView* view)
{
  if (!this->Superclass::AddToView(view))
  {
    return false;
  }
  vtkPropCollection* props = vtkPVRenderView::SafeDownCast(view)->GetRenderer()->GetViewProps();
  props->RemoveItem(this->Actor);
  props->InsertItem(-1, this->Actor);
  return true;
}

void vtkSquallPlanRepresentation::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
