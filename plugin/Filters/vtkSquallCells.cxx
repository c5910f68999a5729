#include "vtkSquallCells.h"

#include "cell/marks.h"
#include "dataset/cells.h"
#include "squall/time.h"
#include "vtkSquallScene.h"
#include "vtkSquallUtilities.h"

#include <vtkCellData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>
#include <vtkTable.h>

#include <algorithm>
#include <cmath>
#include <vector>

namespace
{
using Utilities = vtkSquallUtilities;

void FillTable(const sq_tracks& tracks, const std::vector<const sq_cell*>& cells, vtkTable* table)
{
  vtkFieldData* rows = table->GetRowData();
  for (const sq_cell* c : cells)
  {
    const sq_track& track = tracks.tracks[c->track - 1];
    const int64_t age = c->time_ms - sq_cell_of(&tracks, c->track, 0)->time_ms;
    Utilities::AddRow(rows,
      { { "Track", c->track }, { "Reflectivity", c->max_dbz }, { "Top", c->top_km },
        { "VIL", c->vil_kg_m2 }, { "MESH", c->mesh_mm }, { "Rotation", c->rotation_m_s },
        { "Speed", std::round(10 * std::hypot(c->m_s[0], c->m_s[1])) / 10 },
        { "Direction", std::round(sq_comes_from_deg(c)) }, { "Latitude", c->latitude_deg },
        { "Longitude", c->longitude_deg }, { "Minutes", static_cast<double>(age) / 60000 },
        { "TopUnseen", c->top_unseen }, { "SplitFrom", track.split_from },
        { "MergedInto", track.merged_into } });
  }
  auto* times = Utilities::AddArray<vtkStringArray>(rows, "Time");
  for (const sq_cell* c : cells)
  {
    times->InsertNextValue(squall_time_format(c->time_ms).text);
  }
}

void FillLines(const sq_marks& marks, vtkPolyData* output)
{
  output->SetPoints(vtkNew<vtkPoints>());
  output->SetLines(vtkNew<vtkCellArray>());
  auto* labels = Utilities::AddArray<vtkStringArray>(output->GetCellData(), "Label");
  for (const sq_mark* m = marks.marks; m < marks.marks + marks.count; m++)
  {
    // A line needs two points, so the only one of a new track is there twice.
    const size_t count = std::max<size_t>(m->count, 2);
    output->GetLines()->InsertNextCell(static_cast<int>(count));
    for (size_t i = 0; i < count; i++)
    {
      output->GetLines()->InsertCellPoint(
        output->GetPoints()->InsertNextPoint(marks.points[m->first + i % m->count]));
    }
    labels->InsertNextValue(m->label);
    Utilities::AddRow(output->GetCellData(),
      { { "Track", m->track }, { "Picked", m->picked }, { "Now", static_cast<double>(m->now) } });
  }
}
}

struct vtkSquallCells::vtkInternals
{
  vtkInternals() = default;
  vtkInternals(const vtkInternals&) = delete;
  void operator=(const vtkInternals&) = delete;
  ~vtkInternals() { sq_tracks_free(&this->Tracks); }

  int64_t Time() const
  {
    return squall_dataset_time(this->Scene->Dataset.get(), this->Scene->Step);
  }

  vtkSmartPointer<vtkSquallScene> Scene;
  sq_tracks Tracks{};
  uint64_t Recipe = 0;
  double Place[10] = {};
};

vtkStandardNewMacro(vtkSquallCells);

vtkSquallCells::vtkSquallCells()
  : Internals(new vtkInternals)
{
  this->SetNumberOfOutputPorts(3);
}

vtkSquallCells::~vtkSquallCells() = default;

int vtkSquallCells::FillInputPortInformation(int, vtkInformation* info)
{
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

int vtkSquallCells::FillOutputPortInformation(int port, vtkInformation* info)
{
  info->Set(vtkDataObject::DATA_TYPE_NAME(), port == 0 ? "vtkPolyData" : "vtkTable");
  return 1;
}

bool vtkSquallCells::HasTrack() const
{
  return this->Track > 0 && static_cast<size_t>(this->Track) <= this->Internals->Tracks.count;
}

bool vtkSquallCells::UpdateTracks()
{
  vtkInternals& internals = *this->Internals;
  squall_dataset* dataset = internals.Scene->Dataset.get();
  const sq_cell_options options = {
    { SQ_ECHO_TOP_DBZ, { this->Isotherms[0], this->Isotherms[1] }, 0 }, true
  };
  const uint64_t recipe = sq_tracks_recipe(dataset, &options);
  if (recipe == internals.Recipe)
  {
    return true;
  }
  sq_tracks_free(&internals.Tracks);
  squall_job job = Utilities::LongJobOf(this);
  const squall_status status = sq_dataset_tracks(dataset, &options, &internals.Tracks, &job);
  internals.Recipe = status == SQUALL_OK ? recipe : 0;
  if (status != SQUALL_OK && status != SQUALL_CANCELLED)
  {
    vtkErrorMacro("Cannot find the cells: " << job.message << ".");
  }
  return status == SQUALL_OK;
}

int vtkSquallCells::RequestData(
  vtkInformation*, vtkInformationVector** inputs, vtkInformationVector* outputs)
{
  vtkInternals& internals = *this->Internals;
  vtkSquallScene* scene = vtkSquallScene::Find(vtkDataObject::GetData(inputs[0]), this);
  if (!scene || !Utilities::IsFirstPiece(outputs))
  {
    return 1;
  }
  internals.Scene = scene->Derive();
  if (!this->UpdateTracks())
  {
    return 1;
  }
  const sq_tracks& tracks = internals.Tracks;
  if (this->Track != 0 && !this->HasTrack())
  {
    vtkWarningMacro("There is no track " << this->Track << ". There are " << tracks.count << ".");
  }
  size_t count;
  const sq_cell* cells = sq_cells_at(&tracks, internals.Time(), &count);
  std::vector<const sq_cell*> shown, life;
  for (size_t i = 0; i < count; i++)
  {
    shown.push_back(&cells[i]);
  }
  for (size_t i = 0; this->HasTrack() && i < tracks.tracks[this->Track - 1].count; i++)
  {
    life.push_back(sq_cell_of(&tracks, this->Track, i));
  }
  FillTable(tracks, shown, vtkTable::GetData(outputs, 1));
  FillTable(tracks, life, vtkTable::GetData(outputs, 2));
  sq_marks marks;
  squall_job job = Utilities::JobOf(this);
  if (sq_mark_tracks(&tracks, internals.Time(), { this->Track, this->LeastReflectivity },
        &scene->Frame, &marks, &job) == SQUALL_OK)
  {
    FillLines(marks, vtkPolyData::GetData(outputs, 0));
  }
  else
  {
    vtkErrorMacro(<< job.message);
  }
  sq_marks_free(&marks);
  internals.Scene->AttachTo(vtkPolyData::GetData(outputs, 0));
  return 1;
}

double* vtkSquallCells::GetPlace(double seconds)
{
  vtkInternals& internals = *this->Internals;
  double* place = internals.Place;
  std::fill_n(place, std::size(internals.Place), NAN);
  if (!this->HasTrack())
  {
    return place;
  }
  const squall_dataset* dataset = internals.Scene->Dataset.get();
  const int64_t time = squall_dataset_time(dataset, Utilities::StepAt(dataset, seconds));
  const sq_pin pin = sq_pin_at(&internals.Tracks, this->Track, time, &internals.Scene->Frame);
  const sq_track_point point = sq_track_at(&internals.Tracks, this->Track, time);
  std::copy_n(pin.foot, 3, place);
  std::copy_n(pin.head, 3, place + 3);
  place[6] = point.latitude_deg;
  place[7] = point.longitude_deg;
  sq_mean_motion(&internals.Tracks, this->Track, place + 8);
  return place;
}

int vtkSquallCells::GetTrackOnRay(double ray[6])
{
  const vtkInternals& internals = *this->Internals;
  return internals.Scene
    ? sq_track_on_ray(&internals.Tracks, internals.Time(), &internals.Scene->Frame, ray, ray + 3)
    : 0;
}

void vtkSquallCells::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Track: " << this->Track << "\n";
  os << indent << "LeastReflectivity: " << this->LeastReflectivity << "\n";
  Utilities::PrintVector(os, indent, "Isotherms", this->Isotherms, 2);
}
