#include "vtkSquallStoreReader.h"

#include "grid/info.h"
#include "vtkSquallOutputs.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <cmath>

namespace
{
using Pipeline = vtkStreamingDemandDrivenPipeline;

double SecondsOf(const squall_store* store, int index)
{
  return 1e-3 * static_cast<double>(squall_store_describe(store, index).time_ms);
}

squall_lattice LatticeOf(const squall_store* store, int index, int mebibytes)
{
  return squall_store_lattice(
    store, index, int64_t{ mebibytes } * (1 << 20) / int{ sizeof(float) });
}
}

vtkStandardNewMacro(vtkSquallStoreReader);

vtkSquallStoreReader::vtkSquallStoreReader()
{
  this->SetNumberOfInputPorts(0);
}

vtkSquallStoreReader::~vtkSquallStoreReader() = default;

int vtkSquallStoreReader::CanReadFile(const char* path)
{
  return path && squall_is_volume_store(path);
}

int vtkSquallStoreReader::RequestInformation(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  squall_job job{};
  squall_store* store = nullptr;
  this->Store.reset();
  if (squall_store_open(this->FileName.c_str(), SQUALL_STORE_READ, &store, &job) != SQUALL_OK)
  {
    vtkErrorMacro(<< job.message);
    return 1;
  }
  std::shared_ptr<squall_store> opened(store, squall_store_close);
  const bool empty = squall_store_count(store) == 0;
  const squall_tree_info first = empty ? squall_tree_info{} : squall_store_describe(store, 0);
  if (empty || sq_is_radar(&first))
  {
    vtkErrorMacro(<< this->FileName << ": it holds radar data or nothing. Use the NEXRAD Reader.");
    return 1;
  }
  this->Store = opened;
  std::vector<double> times(squall_store_count(store));
  for (int i = 0; i < squall_store_count(store); i++)
  {
    times[i] = SecondsOf(store, i);
  }
  times.erase(std::unique(times.begin(), times.end()), times.end());
  vtkInformation* info = outputs->GetInformationObject(0);
  vtkSquallOutputs::Announce(info, LatticeOf(store, 0, this->ImageSize), 1);
  vtkSquallOutputs::Announce(info, times.size() > 1 ? times : std::vector<double>());
  return 1;
}

int vtkSquallStoreReader::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkInformation* info = outputs->GetInformationObject(0);
  squall_store* store = this->Store.get();
  if (!store)
  {
    return 1;
  }
  double wanted =
    info->Has(Pipeline::UPDATE_TIME_STEP()) ? info->Get(Pipeline::UPDATE_TIME_STEP()) : 0;
  int first = 0, count = squall_store_count(store);
  for (int i = 1; i < count; i++)
  {
    first = std::fabs(SecondsOf(store, i) - wanted) < std::fabs(SecondsOf(store, first) - wanted)
      ? i
      : first;
  }
  vtkNew<vtkInformation> own; // the steps of a store need not have one lattice
  vtkSquallOutputs::Announce(own, LatticeOf(store, first, this->ImageSize), 1);
  vtkImageData* image = vtkImageData::GetData(info);
  vtkSquallOutputs::ShapePiece(own, info, image);
  image->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), SecondsOf(store, first));
  squall_job job{};
  for (int i = first; i < count && SecondsOf(store, i) == SecondsOf(store, first); i++)
  {
    squall_tree* tree = nullptr;
    vtkSquallTree* attached = nullptr;
    if (squall_store_tree(store, i, &tree, &job) != SQUALL_OK ||
      vtkSquallOutputs::AddTree(image, { {}, 1, false }, nullptr, tree, &job, &attached) !=
        SQUALL_OK)
    {
      vtkErrorMacro(<< job.message);
    }
    squall_tree_release(tree);
  }
  return 1;
}

void vtkSquallStoreReader::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "FileName: " << this->FileName << "\n";
  os << indent << "ImageSize: " << this->ImageSize << "\n";
}
