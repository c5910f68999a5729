#include "vtkSquallCells.h"

#include "cell/marks.h"
#include "dataset/cells.h"
#include "squall/time.h"
#include "vtkSquallScene.h"
#include "vtkSquallUtilities.h"

#include <vtkCellData.h>
#include <vtkDoubleArray.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStringArray.h>
#include <vtkTable.h>
#include <vtkUnsignedCharArray.h>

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
        { "Speed", std::hypot(c->m_s[0], c->m_s[1]) }, { "Direction", sq_comes_from_deg(c) },
        { "Latitude", c->latitude_deg }, { "Longitude", c->longitude_deg },
        { "Minutes", static_cast<double>(age) / 60000 }, { "TopUnseen", c->top_unseen },
        { "SplitFrom", track.split_from }, { "MergedInto", track.merged_into } });
  }
  auto* times = Utilities::AddArray<vtkStringArray>(rows, "Time");
  for (const sq_cell* c : cells)
  {
    times->InsertNextValue(squall_time_format(c->time_ms).text);
  }
}

// Draws the marks of cells in the form that vtkSquallMapRepresentation takes.
class Marks
{
public:
  Marks(const sq_tracks& tracks, const squall_frame& frame, vtkPolyData* output)
    : Tracks(tracks)
    , Frame(frame)
    , Output(output)
    , Colors(Utilities::AddArray<vtkUnsignedCharArray>(output->GetPointData(), "Color"))
    , Texts(Utilities::AddArray<vtkStringArray>(output->GetFieldData(), "LabelText"))
    , Places(Utilities::AddArray<vtkDoubleArray>(output->GetFieldData(), "LabelPosition"))
  {
    output->SetPoints(vtkNew<vtkPoints>());
    output->SetLines(vtkNew<vtkCellArray>());
    this->Colors->SetNumberOfComponents(3);
    this->Places->SetNumberOfComponents(3);
    Utilities::AddArray<vtkDoubleArray>(output->GetFieldData(), "LabelPriority");
  }

  void Add(const sq_cell& cell, bool picked)
  {
    const size_t count = this->Tracks.tracks[cell.track - 1].count;
    vtkCellArray* lines = this->Output->GetLines();
    if (count > 1)
    {
      lines->InsertNextCell(static_cast<int>(count));
      for (size_t i = 0; i < count; i++)
      {
        const sq_cell& then = *sq_cell_of(&this->Tracks, cell.track, i);
        lines->InsertCellPoint(this->AddPoint(this->PinOf(then).head, then, picked));
      }
    }
    const sq_pin pin = this->PinOf(cell);
    lines->InsertNextCell(
      { this->AddPoint(pin.foot, cell, picked), this->AddPoint(pin.head, cell, picked) });
    this->Texts->InsertNextValue(sq_label_of(&cell, picked).text);
    this->Places->InsertNextTypedTuple(pin.head);
    Utilities::AddRow(
      this->Output->GetFieldData(), { { "LabelPriority", picked ? 1000 : cell.vil_kg_m2 } });
  }

private:
  sq_pin PinOf(const sq_cell& cell) const
  {
    return sq_pin_at(&this->Tracks, cell.track, cell.time_ms, &this->Frame);
  }

  vtkIdType AddPoint(const double point[3], const sq_cell& cell, bool picked)
  {
    const int color = picked ? SQ_PICKED_COLOUR : SQ_TRACK_COLOUR;
    this->Colors->InsertNextTuple3(color >> 16, color >> 8 & 255, color & 255);
    Utilities::AddRow(this->Output->GetPointData(),
      { { "Track", cell.track }, { "Seconds", 1e-3 * static_cast<double>(cell.time_ms) } });
    return this->Output->GetPoints()->InsertNextPoint(point);
  }

  const sq_tracks& Tracks;
  const squall_frame& Frame;
  vtkPolyData* Output;
  vtkUnsignedCharArray* Colors;
  vtkStringArray* Texts;
  vtkDoubleArray* Places;
};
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
  Marks marks(tracks, scene->Frame, vtkPolyData::GetData(outputs, 0));
  for (size_t i = 0; i < count; i++)
  {
    const sq_cell& cell = cells[i];
    shown.push_back(&cell);
    if (cell.track == this->Track ||
      (this->LeastReflectivity > 0 ? cell.max_dbz >= this->LeastReflectivity
                                   : sq_is_notable(&tracks, cell.track)))
    {
      marks.Add(cell, cell.track == this->Track);
    }
  }
  for (size_t i = 0; this->HasTrack() && i < tracks.tracks[this->Track - 1].count; i++)
  {
    life.push_back(sq_cell_of(&tracks, this->Track, i));
  }
  FillTable(tracks, shown, vtkTable::GetData(outputs, 1));
  FillTable(tracks, life, vtkTable::GetData(outputs, 2));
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

int vtkSquallCells::GetTrackOnRay(const double start[3], const double way[3])
{
  const vtkInternals& internals = *this->Internals;
  return internals.Scene
    ? sq_track_on_ray(&internals.Tracks, internals.Time(), &internals.Scene->Frame, start, way)
    : 0;
}

void vtkSquallCells::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Track: " << this->Track << "\n";
  os << indent << "LeastReflectivity: " << this->LeastReflectivity << "\n";
  Utilities::PrintVector(os, indent, "Isotherms", this->Isotherms, 2);
}
