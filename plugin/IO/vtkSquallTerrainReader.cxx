#include "vtkSquallTerrainReader.h"

#include "geodata/geodata.h"
#include "vtkSquallUtilities.h"

#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

vtkStandardNewMacro(vtkSquallTerrainReader);

int vtkSquallTerrainReader::CanReadFile(const char* path)
{
  return sq_is_geotiff(path);
}

int vtkSquallTerrainReader::RequestInformation(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  squall_job job = vtkSquallUtilities::JobOf(this);
  sq_terrain terrain = { { 0, 0 }, { 0, 0 }, { 1, 1 } };
  if (sq_read_terrain(this->FileName.c_str(), &terrain, nullptr, &job) != SQUALL_OK)
  {
    vtkErrorMacro(<< job.message);
  }
  vtkInformation* info = outputs->GetInformationObject(0);
  const int extent[6] = { 0, terrain.size[0] - 1, 0, terrain.size[1] - 1, 0, 0 };
  info->Set(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), extent, 6);
  info->Set(vtkDataObject::ORIGIN(), terrain.first_deg[0], terrain.first_deg[1], 0);
  info->Set(vtkDataObject::SPACING(), terrain.step_deg[0], terrain.step_deg[1], 1);
  return 1;
}

int vtkSquallTerrainReader::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkImageData* image = vtkImageData::GetData(outputs);
  int* extent =
    outputs->GetInformationObject(0)->Get(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT());
  if (extent[1] < 0)
  {
    return 1;
  }
  sq_terrain terrain = { { extent[1] + 1, extent[3] + 1 }, {}, {} };
  vtkNew<vtkFloatArray> heights;
  heights->SetName("Height");
  heights->SetNumberOfValues(static_cast<vtkIdType>(terrain.size[0]) * terrain.size[1]);
  squall_job job = vtkSquallUtilities::JobOf(this);
  if (sq_read_terrain(this->FileName.c_str(), &terrain, heights->GetPointer(0), &job) != SQUALL_OK)
  {
    vtkErrorMacro(<< job.message);
    return 1;
  }
  image->SetExtent(extent);
  image->GetPointData()->SetScalars(heights);
  return 1;
}

void vtkSquallTerrainReader::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "FileName: " << this->FileName << "\n";
}
