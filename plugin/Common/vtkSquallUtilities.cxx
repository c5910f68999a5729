#include "vtkSquallUtilities.h"

#include "dataset/harmless.h"

#include <vtkAlgorithm.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkLogger.h>
#include <vtkPolyData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkTriangleFilter.h>

#include <cmath>

void vtkSquallUtilities::AddRow(
  vtkFieldData* data, std::initializer_list<std::pair<const char*, double>> row)
{
  for (const auto& [name, value] : row)
  {
    vtkDataArray* array = data->GetArray(name);
    (array ? array : AddArray<vtkDoubleArray>(data, name))->InsertNextTuple1(value);
  }
}

int vtkSquallUtilities::StepAt(const squall_dataset* dataset, double seconds)
{
  return squall_dataset_nearest(
    dataset, std::llround(std::fmin(std::fmax(seconds, 0), 1e12) * 1000));
}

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
  {
    if (sq_is_harmless(message))
    {
      vtkLogF(INFO, "%s", message);
      return;
    }
    vtkWarningWithObjectMacro(static_cast<vtkObject*>(user), << message);
  };
  return job;
}

squall_job vtkSquallUtilities::LongJobOf(vtkAlgorithm* algorithm)
{
  squall_job job = JobOf(algorithm);
  job.progress = [](void* user, const char* stage, double fraction)
  {
    auto* self = static_cast<vtkAlgorithm*>(static_cast<vtkObject*>(user));
    self->SetProgressText(stage);
    self->UpdateProgress(fraction);
    return !self->GetAbortExecute(); // CheckAbort would have the pipeline start over at once.
  };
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
