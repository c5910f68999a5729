#include "vtkSquallStoreWriter.h"

#include "squall/store.h"
#include "vtkSquallTree.h"

#include <vtkDataArray.h>
#include <vtkDataSetAttributes.h>
#include <vtkErrorCode.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMatrix3x3.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkUnsignedCharArray.h>

#include <cmath>

namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;

bool AddArray(squall_store* store, vtkImageData* image, vtkDataArray* array, bool cellData,
  squall_entry entry, squall_job* job)
{
  if (vtkSquallTree* attached = vtkSquallTree::Find(image, array))
  {
    return squall_store_add_tree(store, attached->GetTree(), &entry, job) == SQUALL_OK;
  }
  squall_image dense{};
  if (!vtkSquallTree::Describe(
        image, array, cellData, array->GetNumberOfComponents() > 1 ? -1 : 0, dense, job))
  {
    return false;
  }
  for (int axis = 0; axis < 3; axis++)
  {
    dense.lattice.origin[axis] += image->GetOrigin()[axis];
  }
  entry.field = array->GetName() ? array->GetName() : "Values";
  return squall_store_add_image(store, &dense, &entry, job) == SQUALL_OK;
}

bool AddArrays(squall_store* store, vtkImageData* image, const squall_entry& entry, squall_job* job)
{
  snprintf(job->message, sizeof job->message, "the image has no arrays, or is rotated");
  bool any = false;
  for (bool cellData : { false, true })
  {
    vtkDataSetAttributes* data =
      image->GetAttributes(cellData ? vtkDataObject::CELL : vtkDataObject::POINT);
    for (int i = 0; image->GetDirectionMatrix()->IsIdentity() && i < data->GetNumberOfArrays(); i++)
    {
      vtkDataArray* array = data->GetArray(i);
      if (!array || array == data->GetGhostArray())
      {
        continue;
      }
      if (!AddArray(store, image, array, cellData, entry, job))
      {
        return false;
      }
      any = true;
    }
  }
  return any;
}
}

vtkStandardNewMacro(vtkSquallStoreWriter);

vtkSquallStoreWriter::~vtkSquallStoreWriter()
{
  squall_store_close(this->Store);
}

int vtkSquallStoreWriter::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkImageData");
  return 1;
}

vtkTypeBool vtkSquallStoreWriter::ProcessRequest(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkInformation* input = inputs[0]->GetInformationObject(0);
  if (request->Has(Pipeline::REQUEST_UPDATE_EXTENT()) && this->WriteTimeSteps &&
    this->Step < input->Length(Pipeline::TIME_STEPS()))
  {
    input->Set(Pipeline::UPDATE_TIME_STEP(), input->Get(Pipeline::TIME_STEPS())[this->Step]);
  }
  return this->Superclass::ProcessRequest(request, inputs, outputs);
}

int vtkSquallStoreWriter::RequestData(
  vtkInformation* request, vtkInformationVector** inputs, vtkInformationVector*)
{
  vtkInformation* input = inputs[0]->GetInformationObject(0);
  int steps = this->WriteTimeSteps ? input->Length(Pipeline::TIME_STEPS()) : 0;
  squall_hybrid_options options{ static_cast<squall_goal>(this->Goal), this->Amount,
    static_cast<squall_filter>(this->Filter), this->Reduction };
  squall_entry entry{};
  entry.hybrid = this->Hybrid ? &options : nullptr;
  // A store's times are whole milliseconds from 0. Steps that this would join are numbered instead.
  const double* times = input->Get(Pipeline::TIME_STEPS());
  bool numbered = false;
  for (int i = 0; i < steps; i++)
  {
    numbered |= !(times[i] >= (i ? times[i - 1] + 1e-3 : 0) && times[i] < 7e10);
  }
  entry.time_ms = steps ? std::llround(1000 * (numbered ? this->Step : times[this->Step])) : 0;

  squall_job job{};
  bool more = ++this->Step < steps;
  bool done = (this->Store ||
                squall_store_open(
                  this->FileName.c_str(), SQUALL_STORE_REPLACE, &this->Store, &job) == SQUALL_OK) &&
    AddArrays(this->Store, vtkImageData::GetData(input), entry, &job) &&
    (more || squall_store_commit(this->Store, &job) == SQUALL_OK);
  this->SetErrorCode(done ? vtkErrorCode::NoError : vtkErrorCode::UnknownError);
  if (!done)
  {
    vtkErrorMacro("Cannot write " << this->FileName << ": " << job.message);
  }
  request->Set(Pipeline::CONTINUE_EXECUTING(), done && more);
  if (!done || !more)
  {
    squall_store_close(this->Store);
    this->Store = nullptr;
    this->Step = 0;
  }
  return 1;
}

void vtkSquallStoreWriter::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "FileName: " << this->FileName << "\n";
  os << indent << "Hybrid: " << this->Hybrid << "\n";
  os << indent << "Goal: " << this->Goal << "\n";
  os << indent << "Amount: " << this->Amount << "\n";
  os << indent << "Filter: " << this->Filter << "\n";
  os << indent << "Reduction: " << this->Reduction << "\n";
  os << indent << "WriteTimeSteps: " << this->WriteTimeSteps << "\n";
}
