#include "vtkSquallGeoJSONReader.h"

#include "geodata/geodata.h"
#include "vtkSquallUtilities.h"

#include <vtkCellArray.h>
#include <vtkIntArray.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <cstdlib>

vtkStandardNewMacro(vtkSquallGeoJSONReader);

int vtkSquallGeoJSONReader::RequestData(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  if (!vtkSquallUtilities::IsFirstPiece(outputs))
  {
    return 1;
  }
  squall_job job = vtkSquallUtilities::JobOf(this);
  sq_outlines outlines;
  if (sq_read_outlines(this->FileName.c_str(), &outlines, &job) != SQUALL_OK)
  {
    vtkErrorMacro(<< job.message);
    return 1;
  }
  vtkPolyData* output = vtkPolyData::GetData(outputs);
  auto* features = vtkSquallUtilities::AddArray<vtkIntArray>(output->GetPointData(), "Feature");
  vtkNew<vtkPoints> points;
  vtkNew<vtkCellArray> dots, lines;
  points->SetDataTypeToDouble();
  for (size_t first = 0, end = 1; first < outlines.count; first = end++)
  {
    while (end < outlines.count && outlines.vertices[end].joined)
    {
      end++;
    }
    vtkCellArray* cells = end - first == 1 ? dots : lines;
    cells->InsertNextCell(static_cast<int>(end - first));
    for (size_t i = first; i < end; i++)
    {
      cells->InsertCellPoint(points->InsertNextPoint(outlines.vertices[i].place));
      features->InsertNextValue(outlines.vertices[i].feature);
    }
  }
  std::free(outlines.vertices);
  output->SetPoints(points);
  output->SetVerts(dots);
  output->SetLines(lines);
  return 1;
}

void vtkSquallGeoJSONReader::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "FileName: " << this->FileName << "\n";
}
