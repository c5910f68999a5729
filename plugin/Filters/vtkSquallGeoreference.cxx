#include "vtkSquallGeoreference.h"

#include "vtkSquallScene.h"

#include <vtkCellData.h>
#include <vtkCellDataToPointData.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStructuredGrid.h>

namespace
{
// Images and rectilinear grids can no longer be either.
vtkSmartPointer<vtkDataObject> NewLike(vtkDataObject* input)
{
  bool straight = input->IsA("vtkImageData") || input->IsA("vtkRectilinearGrid");
  return vtk::TakeSmartPointer(straight ? vtkStructuredGrid::New() : input->NewInstance());
}

bool IsNamed(const std::string& array)
{
  return !array.empty() && array != "None";
}

// A GeoTIFF's heights belong to its cells.
vtkSmartPointer<vtkDataArray> AtPoints(vtkDataSet* data, const std::string& name)
{
  if (!data->GetPointData()->GetArray(name.c_str()) && data->GetCellData()->GetArray(name.c_str()))
  {
    vtkNew<vtkCellDataToPointData> filter;
    filter->SetInputData(data);
    filter->Update();
    return filter->GetOutput()->GetPointData()->GetArray(name.c_str());
  }
  return data->GetPointData()->GetArray(name.c_str());
}
}

vtkStandardNewMacro(vtkSquallGeoreference);

vtkSquallGeoreference::vtkSquallGeoreference()
{
  this->SetNumberOfInputPorts(2);
}

int vtkSquallGeoreference::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

int vtkSquallGeoreference::RequestDataObject(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]),
                *output = vtkDataObject::GetData(outputs);
  vtkSmartPointer<vtkDataObject> wanted = input ? NewLike(input) : nullptr;
  if (wanted && (!output || output->GetDataObjectType() != wanted->GetDataObjectType()))
  {
    outputs->GetInformationObject(0)->Set(vtkDataObject::DATA_OBJECT(), wanted);
  }
  return input != nullptr;
}

int vtkSquallGeoreference::RequestUpdateExtent(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector*)
{
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  vtkInformation* radar = inputs[1]->GetInformationObject(0);
  if (radar->Has(Pipeline::WHOLE_EXTENT()))
  {
    radar->Set(Pipeline::UPDATE_EXTENT(), radar->Get(Pipeline::WHOLE_EXTENT()), 6);
  }
  return 1;
}

bool vtkSquallGeoreference::Place(
  vtkDataSet* input, const vtkSquallScene* scene, vtkPointSet* output)
{
  vtkIdType count = input->GetNumberOfPoints();
  vtkSmartPointer<vtkDataArray> heights = AtPoints(input, this->HeightArray),
                                given = AtPoints(input, this->WindArray);
  if (count > 0 &&
    ((IsNamed(this->HeightArray) && !heights) ||
      (IsNamed(this->WindArray) && (!given || given->GetNumberOfComponents() != 3))))
  {
    vtkErrorMacro("The input lacks the array of heights, or a wind array of 3 components.");
    return false;
  }
  vtkNew<vtkDoubleArray> places, winds;
  places->SetNumberOfComponents(3);
  places->SetNumberOfTuples(count);
  for (vtkIdType i = 0; i < count; i++)
  {
    double* place = places->GetPointer(3 * i);
    input->GetPoint(i, place);
    place[2] = this->MetresPerUnit * (heights ? heights->GetComponent(i, 0) : place[2]);
    place[2] = this->Lift + (this->FlatSea && !(place[2] > 0) ? 0 : place[2]);
  }
  winds->DeepCopy(given);
  squall_job job{};
  if (squall_georeference(&scene->Frame, count, places->GetPointer(0),
        given ? winds->GetPointer(0) : nullptr, &job) != SQUALL_OK)
  {
    vtkErrorMacro("The input cannot be placed: " << job.message << '.');
    return false;
  }

  output->ShallowCopy(input);
  if (auto* grid = vtkStructuredGrid::SafeDownCast(output))
  {
    grid->SetExtent(input->GetInformation()->Get(vtkDataObject::DATA_EXTENT()));
  }
  vtkNew<vtkPoints> points;
  points->SetData(places);
  output->SetPoints(points);
  output->GetPointData()->SetNormals(nullptr);
  if (heights)
  {
    output->GetPointData()->AddArray(heights);
  }
  if (given)
  {
    winds->SetName("SceneWind");
    output->GetPointData()->AddArray(winds);
    output->GetPointData()->SetActiveVectors("SceneWind");
  }
  return true;
}

int vtkSquallGeoreference::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  const vtkSquallScene* scene = vtkSquallScene::Find(vtkDataObject::GetData(inputs[1]), this);
  vtkCompositeDataSet *tree = vtkCompositeDataSet::GetData(inputs[0]),
                      *placed = vtkCompositeDataSet::GetData(outputs);
  if (scene && vtkPointSet::GetData(outputs))
  {
    this->Place(vtkDataSet::GetData(inputs[0]), scene, vtkPointSet::GetData(outputs));
  }
  if (!scene || !tree)
  {
    return 1;
  }
  placed->CopyStructure(tree);
  auto at = vtk::TakeSmartPointer(tree->NewIterator());
  for (at->InitTraversal(); at->IsDoneWithTraversal() == 0; at->GoToNextItem())
  {
    auto* part = vtkDataSet::SafeDownCast(at->GetCurrentDataObject());
    vtkSmartPointer<vtkDataObject> own = part ? NewLike(part) : nullptr;
    if (vtkPointSet::SafeDownCast(own) && !this->Place(part, scene, vtkPointSet::SafeDownCast(own)))
    {
      break;
    }
    placed->SetDataSet(at, own);
  }
  return 1;
}

void vtkSquallGeoreference::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "HeightArray: " << this->HeightArray << "\n";
  os << indent << "WindArray: " << this->WindArray << "\n";
  os << indent << "MetresPerUnit: " << this->MetresPerUnit << "\n";
  os << indent << "Lift: " << this->Lift << "\n";
  os << indent << "FlatSea: " << this->FlatSea << "\n";
}
