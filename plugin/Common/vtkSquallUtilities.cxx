#include "vtkSquallUtilities.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkPolyData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkTriangleFilter.h>

bool vtkSquallUtilities::IsFirstPiece(vtkInformationVector* outputs)
{
  bool first = true;
  for (int port = 0; port < outputs->GetNumberOfInformationObjects(); port++)
  {
    first &= outputs->GetInformationObject(port)->Get(
               vtkStreamingDemandDrivenPipeline::UPDATE_PIECE_NUMBER()) == 0;
  }
  return first;
}

void vtkSquallUtilities::CopyWithoutStrips(vtkPolyData* from, vtkPolyData* to)
{
  vtkNew<vtkTriangleFilter> filter;
  filter->SetInputData(from);
  filter->Update();
  to->ShallowCopy(from->GetNumberOfStrips() > 0 ? filter->GetOutput() : from);
}

squall_job vtkSquallUtilities::JobOf(vtkObject* object)
{
  squall_job job{};
  job.user = object;
  job.warn = [](void* user, const char* message)
  { vtkWarningWithObjectMacro(static_cast<vtkObject*>(user), << message); };
  return job;
}

void vtkSquallUtilities::PrintVector(
  ostream& os, vtkIndent indent, const char* name, const double* values, int count)
{
  os << indent << name << ":";
  for (int i = 0; i < count; i++)
  {
    os << " " << values[i];
  }
  os << "\n";
}
