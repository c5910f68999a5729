#include "vtkSquallTrueCoordinates.h"

#include "product/sight.h"
#include "vtkSquallScene.h"
#include "vtkSquallUtilities.h"

#include <vtkCompositeDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>

#include <algorithm>

namespace
{
void Move(const squall_frame& frame, vtkPointSet* data)
{
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  points->SetNumberOfPoints(data->GetNumberOfPoints());
  for (vtkIdType i = 0; i < data->GetNumberOfPoints(); i++)
  {
    double point[3];
    data->GetPoint(i, point);
    sq_frame_to_earth(&frame, point, point);
    points->SetPoint(i, point);
  }
  data->SetPoints(points);
  int axis = 0;
  for (const char* name : { "Longitude", "Latitude", "Altitude" })
  {
    auto* array = vtkSquallUtilities::AddArray<vtkDoubleArray>(data->GetPointData(), name);
    array->SetNumberOfValues(points->GetNumberOfPoints());
    array->CopyComponent(0, points->GetData(), axis++);
  }
  data->GetPointData()->SetNormals(nullptr);
}
}

vtkStandardNewMacro(vtkSquallTrueCoordinates);

int vtkSquallTrueCoordinates::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]),
                *output = vtkDataObject::GetData(outputs);
  const auto parts = vtkCompositeDataSet::GetDataSets(input);
  if (std::any_of(parts.begin(), parts.end(),
        [](vtkDataSet* part) { return !vtkPointSet::SafeDownCast(part); }))
  {
    vtkErrorMacro(
      "An image has no points to move. Save it as Radar NetCDF, which has true coordinates.");
    return 1;
  }
  const vtkSquallScene* scene = input->GetNumberOfElements(vtkDataObject::POINT) > 0
    ? vtkSquallScene::Find(input, this)
    : nullptr;
  if (!scene)
  {
    return 1;
  }
  output->DeepCopy(input);
  output->GetFieldData()->RemoveArray("Frame");
  for (vtkPointSet* part : vtkCompositeDataSet::GetDataSets<vtkPointSet>(output))
  {
    Move(scene->Frame, part);
  }
  return 1;
}

void vtkSquallTrueCoordinates::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
}
