#include "vtkSquallScene.h"

#include <vtkDataObject.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkInformationObjectBaseKey.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSquallScene);

vtkInformationObjectBaseKey* vtkSquallScene::SCENE()
{
  static auto* key = new vtkInformationObjectBaseKey("SCENE", "vtkSquallScene");
  return key;
}

void vtkSquallScene::AttachTo(vtkDataObject* output)
{
  const squall_frame& frame = this->Frame;
  vtkNew<vtkDoubleArray> array;
  array->SetName("Frame");
  array->SetNumberOfComponents(4);
  array->InsertNextTuple4(
    frame.map.latitude_deg, frame.map.longitude_deg, frame.exaggeration, frame.globe);
  int component = 0;
  for (const char* name : { "Latitude", "Longitude", "Exaggeration", "Globe" })
  {
    array->SetComponentName(component++, name);
  }
  array->GetInformation()->Set(SCENE(), this);
  output->GetFieldData()->AddArray(array);
}

vtkSmartPointer<vtkSquallScene> vtkSquallScene::Derive() const
{
  auto derived = vtkSmartPointer<vtkSquallScene>::New();
  derived->Dataset = this->Dataset;
  derived->Step = this->Step;
  derived->Frame = this->Frame;
  return derived;
}

vtkSquallScene* vtkSquallScene::Find(vtkDataObject* data, vtkObject* asker)
{
  vtkDataArray* array = data ? data->GetFieldData()->GetArray("Frame") : nullptr;
  auto* self =
    array ? vtkSquallScene::SafeDownCast(array->GetInformation()->Get(SCENE())) : nullptr;
  if (!self && asker)
  {
    vtkErrorWithObjectMacro(
      asker, "The radar input must be an output of the NEXRAD Reader, with data in it.");
  }
  return self;
}

void vtkSquallScene::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Step: " << this->Step << "\n";
}
