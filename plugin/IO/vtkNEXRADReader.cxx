#include "vtkNEXRADReader.h"

#include "figure/figure.h"
#include "polar/tilts.h"
#include "vtkSquallOutputs.h"
#include "vtkSquallScene.h"
#include "vtkSquallTree.h"
#include "vtkSquallUtilities.h"

#include <vtkCommand.h>
#include <vtkDataArraySelection.h>
#include <vtkDoubleArray.h>
#include <vtkErrorCode.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStructuredGrid.h>

#include <algorithm>
#include <bitset>
#include <cmath>
#include <tuple>

namespace
{
// Each radar's lowest sweep takes 20 MB, and a second reading of its file.
constexpr int MostRadarsWithSweeps = 16;

using Pipeline = vtkStreamingDemandDrivenPipeline;
using Recipe = std::tuple<std::vector<std::string>, std::string, int, double, double, int, int,
  std::string, bool, double, double, bool, int, double, double, int, std::string>;

void ListTilts(const squall_volume* volume, vtkDoubleArray* tilts)
{
  std::vector<sq_visit> visits(SQ_MOST_VISITS);
  visits.resize(sq_list_visits(volume, visits.data()));
  for (const sq_visit& visit : visits)
  {
    tilts->InsertNextValue(visit.elevation_deg);
    tilts->InsertNextValue(visit.repeat);
    tilts->InsertNextValue(1e-3 * static_cast<double>(visit.time_ms));
  }
}
}

struct vtkNEXRADReader::vtkInternals
{
  double Summary[11] = {};
  vtkTimeStamp SummaryTime;
  vtkNew<vtkDoubleArray> Tilts;
  std::shared_ptr<squall_dataset> Dataset;
  Recipe OpenedWith;
  squall_dataset_info Info{};
  squall_lattice Lattice{}; // in the Map frame
  squall_frame Frame{};
  bool Ready = false; // the dataset is open and the lattice is set
  bool Offering = false;
  squall_fields Selected = 0;
  // ParaView asks again for each new time, even one that falls to the same step.
  std::tuple<int, vtkMTimeType, int, int, int> MadeFor;
  vtkSmartPointer<vtkDataObject> Made[3];
  squall_job Job{};
};

vtkStandardNewMacro(vtkNEXRADReader);

vtkNEXRADReader::vtkNEXRADReader()
  : Internals(new vtkInternals)
{
  this->SetNumberOfInputPorts(0);
  this->SetNumberOfOutputPorts(3);
  this->Internals->Job = vtkSquallUtilities::LongJobOf(this);
  this->FieldSelection->AddObserver(
    vtkCommand::ModifiedEvent, this, &vtkNEXRADReader::OnSelectionModified);
  this->OfferFields(1U << SQUALL_REFLECTIVITY);
}

vtkNEXRADReader::~vtkNEXRADReader() = default;

int vtkNEXRADReader::CanReadFile(const char* path)
{
  return path && squall_can_open(path) && !squall_is_volume_store(path);
}

void vtkNEXRADReader::AddFileName(const char* path)
{
  if (path && *path)
  {
    this->FileNames.emplace_back(path);
    this->Modified();
  }
}

void vtkNEXRADReader::ClearFileNames()
{
  this->FileNames.clear();
  this->Modified();
}

const char* vtkNEXRADReader::GetFileName(int index)
{
  return index >= 0 && index < this->GetNumberOfFileNames() ? this->FileNames[index].c_str()
                                                            : nullptr;
}

void vtkNEXRADReader::Refresh()
{
  this->Internals->OpenedWith = {};
  this->Modified();
}

bool vtkNEXRADReader::GetNeedsUpdate()
{
  bool changed = this->Live && this->Internals->Dataset &&
    squall_dataset_has_changed(this->Internals->Dataset.get());
  if (changed)
  {
    this->Refresh();
  }
  return changed;
}

vtkDataArraySelection* vtkNEXRADReader::GetFieldSelection()
{
  return this->FieldSelection;
}

void vtkNEXRADReader::OnSelectionModified()
{
  if (!this->Internals->Offering)
  {
    this->Modified();
  }
}

// The fields that Squall knows come first, and then the files' other variables.
std::vector<std::string> vtkNEXRADReader::ListFields(unsigned int fields)
{
  std::vector<std::string> names;
  for (int field = 0; field < SQUALL_FIELD_COUNT; field++)
  {
    if (fields & 1U << field)
    {
      names.emplace_back(squall_field_name(static_cast<squall_field>(field)));
    }
  }
  const squall_dataset* dataset = this->Internals->Dataset.get();
  squall_field known;
  for (int i = 0; dataset && squall_dataset_variable(dataset, i); i++)
  {
    if (!squall_field_find(squall_dataset_variable(dataset, i), &known))
    {
      names.emplace_back(squall_dataset_variable(dataset, i));
    }
  }
  return names;
}

// A script may select a field by its short name, or by a name that is none of these fields.
unsigned int vtkNEXRADReader::ResolveSelection(const std::vector<std::string>& names)
{
  std::string choices;
  for (const std::string& name : names)
  {
    choices += (choices.empty() ? "" : ", ") + name;
  }
  unsigned int selected = 0;
  for (int i = 0; i < this->FieldSelection->GetNumberOfArrays(); i++)
  {
    const char* name = this->FieldSelection->GetArrayName(i);
    squall_field field;
    if (!this->FieldSelection->GetArraySetting(i))
    {
      continue;
    }
    const bool known = squall_field_find(name, &field);
    const bool offered =
      std::count(names.begin(), names.end(), known ? squall_field_name(field) : name) > 0;
    if (!known && !offered)
    {
      vtkErrorMacro("There is no field \"" << name << "\". Choose from " << choices << ".");
      continue;
    }
    if (!offered && field != SQUALL_REFLECTIVITY) // which nobody need have chosen
    {
      vtkWarningMacro("These files have no " << name << ". They have " << choices << ".");
    }
    squall_job job{};
    if (!known &&
      squall_dataset_field(this->Internals->Dataset.get(), name, &field, &job) != SQUALL_OK)
    {
      vtkErrorMacro(<< job.message);
      continue;
    }
    selected |= offered ? 1U << field : 0;
  }
  return selected;
}

// The first field is selected unless the user has chosen otherwise.
void vtkNEXRADReader::OfferFields(unsigned int fields)
{
  const std::vector<std::string> names = this->ListFields(fields);
  this->Internals->Offering = true;
  if (!names.empty() && !this->FieldSelection->ArrayExists(names[0].c_str()))
  {
    this->FieldSelection->EnableArray(names[0].c_str());
  }
  const unsigned int selected = this->Internals->Selected = this->ResolveSelection(names);
  vtkNew<vtkDataArraySelection> offered;
  for (const std::string& name : names)
  {
    offered->AddArray(name.c_str(), false);
  }
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
  {
    if (selected & 1U << field)
    {
      offered->EnableArray(squall_field_name(static_cast<squall_field>(field)));
    }
  }
  this->FieldSelection->CopySelections(offered);
  this->Internals->Offering = false;
}

int vtkNEXRADReader::FillOutputPortInformation(int port, vtkInformation* info)
{
  const char* types[] = { "vtkImageData", "vtkMultiBlockDataSet", "vtkPolyData" };
  info->Set(vtkDataObject::DATA_TYPE_NAME(), types[port]);
  return 1;
}

// A failure leaves the outputs empty. The request itself succeeds, or the pipeline would bury this
// message under its own.
bool vtkNEXRADReader::Check(int status)
{
  if (status != SQUALL_OK && status != SQUALL_CANCELLED)
  {
    this->SetErrorCode(vtkErrorCode::FileFormatError);
    vtkErrorMacro(<< this->Internals->Job.message
                  << (status == SQUALL_NO_SITE ? " Give one in the Site property, for example KLOT."
                                               : ""));
  }
  return status == SQUALL_OK;
}

void vtkNEXRADReader::Open()
{
  vtkInternals& internals = *this->Internals;
  Recipe recipe{ this->FileNames, this->Site, this->Merge, this->Interval, this->MaximumAge,
    this->Backend, this->CacheSize, this->CacheFolder, this->RemoveClutter, this->StormMotion[0],
    this->StormMotion[1], this->Live, this->Advect, this->AdvectMotion[0], this->AdvectMotion[1],
    this->Device, this->Variables };
  if (recipe == internals.OpenedWith)
  {
    return;
  }
  internals.OpenedWith = recipe;
  if (internals.Dataset)
  {
    squall_dataset_let_go(internals.Dataset.get()); // hidden displays may keep it for long
  }
  internals.Dataset.reset();
  this->SetErrorCode(vtkErrorCode::NoError);
  std::vector<const char*> paths(this->FileNames.size());
  std::transform(this->FileNames.begin(), this->FileNames.end(), paths.begin(),
    [](const std::string& name) { return name.c_str(); });
  squall_dataset_options options{};
  options.site = this->Site.c_str();
  options.variables = this->Variables.c_str();
  options.merge = static_cast<squall_merge>(this->Merge);
  options.interval_minutes = this->Interval;
  options.advect = static_cast<squall_advect>(this->Advect);
  std::copy_n(this->AdvectMotion, 2, options.advect_m_s);
  options.max_age_minutes = this->MaximumAge;
  options.backend = static_cast<squall_backend>(this->Backend);
  options.device = this->Device;
  options.cache_bytes = int64_t{ this->CacheSize } * (1 << 20);
  options.cache_folder = this->CacheFolder.c_str();
  options.analysis = { this->RemoveClutter, { this->StormMotion[0], this->StormMotion[1] } };
  squall_dataset* dataset = nullptr;
  squall_job job = internals.Job;
  job.progress = nullptr; // ParaView shows none during this pass
  squall_status status = paths.empty()
    ? SQUALL_CANCELLED
    : squall_dataset_open(paths.data(), static_cast<int>(paths.size()), &options, &dataset, &job);
  std::copy_n(job.message, sizeof job.message, internals.Job.message);
  if (this->Check(status))
  {
    internals.Dataset.reset(dataset, squall_dataset_close);
    internals.Info = squall_dataset_describe(dataset);
    if (!this->Live)
    {
      squall_dataset_let_go(dataset);
    }
  }
}

int vtkNEXRADReader::RequestInformation(
  vtkInformation*, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkInternals& internals = *this->Internals;
  this->Open();
  if (internals.Dataset)
  {
    this->OfferFields(internals.Info.fields);
  }
  const double* region = this->RegionOfInterest;
  bool everywhere = std::all_of(region, region + 4, [](double side) { return side == 0; });
  int fields = static_cast<int>(std::bitset<32>(internals.Selected).count());
  squall_lattice& lattice = internals.Lattice;
  internals.Ready = internals.Dataset &&
    this->Check(squall_lattice_over(everywhere ? internals.Info.coverage_km : region,
      this->GridSpacing, fields, &lattice, &internals.Job));
  if (!(this->VerticalExaggeration >= 1e-3 && this->VerticalExaggeration <= 1e4))
  {
    vtkErrorMacro("VerticalExaggeration must be from 0.001 to 10000.");
    internals.Ready = false;
  }
  internals.Frame = { internals.Info.map, this->VerticalExaggeration, this->Frame == 1 };
  squall_lattice shown = lattice;
  internals.Ready = internals.Ready &&
    (!internals.Frame.globe ||
      this->Check(squall_lattice_on_globe(
        &internals.Frame, &lattice, this->GridSpacing == 0, &shown, &internals.Job)));
  if (!internals.Ready)
  {
    shown = { { 0, 0, 0 }, { 0, 0, 0 }, { 1, 1, 1 } };
  }
  vtkSquallOutputs::Announce(
    outputs->GetInformationObject(0), shown, internals.Ready ? this->VerticalExaggeration : 1);

  std::vector<double> times(internals.Dataset && !this->Live ? internals.Info.step_count : 0);
  for (size_t step = 0; step < times.size(); step++)
  {
    times[step] = 1e-3 *
      static_cast<double>(squall_dataset_time(internals.Dataset.get(), static_cast<int>(step)));
  }
  for (int port = 0; port < this->GetNumberOfOutputPorts(); port++)
  {
    vtkSquallOutputs::Announce(outputs->GetInformationObject(port), times);
    if (port > 0)
    {
      outputs->GetInformationObject(port)->Set(CAN_HANDLE_PIECE_REQUEST(), 1);
    }
  }
  return 1;
}

bool vtkNEXRADReader::ReadVolume(vtkSquallScene* scene, bool withSites)
{
  int step = scene->Step;
  vtkInternals& internals = *this->Internals;
  auto* image = vtkImageData::SafeDownCast(internals.Made[0]);

  squall_fields fields = internals.Selected;
  squall_tree* trees[SQ_FIELD_SLOTS];
  squall_status status =
    sq_dataset_trees(internals.Dataset.get(), step, fields, trees, &internals.Job);
  vtkSquallOutputs maker{ scene, &internals.Job };
  std::vector<squall_source> sources;
  bool simulated = false;
  for (int field = 0; field < SQ_FIELD_SLOTS; field++)
  {
    squall_tree* tree = trees[field];
    if (status == SQUALL_OK && fields & 1U << field)
    {
      status = maker.AddField(image, internals.Lattice, static_cast<squall_field>(field), tree);
    }
    if (tree && sources.empty())
    {
      squall_tree_info described = squall_tree_describe(tree);
      sources.assign(squall_tree_sources(tree), squall_tree_sources(tree) + described.source_count);
      simulated = described.simulated;
    }
    squall_tree_release(tree);
  }
  int64_t timeMs = squall_dataset_time(internals.Dataset.get(), step);
  for (vtkDataObject* output : internals.Made)
  {
    vtkSquallOutputs::Annotate(output, sources, timeMs, simulated);
    scene->AttachTo(output);
    output->GetInformation()->Set(
      vtkDataObject::DATA_TIME_STEP(), 1e-3 * static_cast<double>(timeMs));
  }
  maker.SetSites(vtkPolyData::SafeDownCast(internals.Made[2]), internals.Info.sites,
    withSites ? internals.Info.site_count : 0);
  return this->Check(status);
}

double* vtkNEXRADReader::GetSummary()
{
  vtkInternals& internals = *this->Internals;
  auto* image = vtkImageData::SafeDownCast(internals.Made[0]);
  if (image && image->GetMTime() < internals.SummaryTime)
  {
    return internals.Summary;
  }
  internals.SummaryTime.Modified();
  double *peak = internals.Summary, *box = peak + 1;
  *peak = NAN;
  sq_covered_box(internals.Info.coverage_km, box);
  vtkDataArray* frame = image ? image->GetFieldData()->GetArray("Frame") : nullptr;
  if (!frame)
  {
    std::fill_n(box, 10, 0);
    return internals.Summary;
  }
  frame->GetTuple(0, box + 6);
  squall_job job = vtkSquallUtilities::JobOf(this);
  const vtkSquallTree* tree =
    vtkSquallTree::Find(image, image->GetPointData()->GetArray("Reflectivity"));
  // A tree that cannot be read is reported when it is drawn.
  sq_find_storms(tree ? tree->GetTree() : nullptr, peak, box, &job);
  return internals.Summary;
}

vtkDoubleArray* vtkNEXRADReader::GetTilts()
{
  return this->Internals->Tilts;
}

bool vtkNEXRADReader::ReadSweeps(vtkSquallScene* scene)
{
  vtkInternals& internals = *this->Internals;
  auto* sweeps = vtkMultiBlockDataSet::SafeDownCast(internals.Made[1]);
  int choice = this->Sweeps;
  if (choice == AUTOMATIC_SWEEPS)
  {
    choice = internals.Info.site_count <= MostRadarsWithSweeps ? LOWEST_SWEEPS : NO_SWEEPS;
  }
  squall_fields fields = choice == NO_SWEEPS ? 0 : internals.Selected;
  vtkSquallOutputs maker{ scene, &internals.Job };
  squall_status status = SQUALL_OK;
  for (int site = 0; fields && status == SQUALL_OK && site < internals.Info.site_count; site++)
  {
    squall_volume* volume = nullptr;
    status = squall_dataset_volume(
      internals.Dataset.get(), scene->Step, site, fields, &volume, &internals.Job);
    status = status == SQUALL_BAD_INPUT ? SQUALL_OK : status; // the mosaic has warned of it
    if (volume && internals.Tilts->GetNumberOfValues() == 0 &&
      sq_has_tilts(internals.Dataset.get()))
    {
      ListTilts(volume, internals.Tilts);
    }
    int count = volume ? squall_volume_describe(volume).sweep_count : 0;
    for (int sweep = 0; status == SQUALL_OK && sweep < count; sweep++)
    {
      squall_sweep_info info = squall_sweep_describe(volume, sweep);
      bool inRange = info.elevation_deg >= this->SweepElevationRange[0] &&
        info.elevation_deg <= this->SweepElevationRange[1];
      if (choice == LOWEST_SWEEPS ? squall_sweep_is_lowest(volume, sweep, fields)
                                  : info.fields & fields && (choice == ALL_SWEEPS || inRange))
      {
        status = maker.AddSweep(sweeps, volume, sweep, fields);
      }
    }
    squall_volume_destroy(volume);
  }
  return this->Check(status);
}

int vtkNEXRADReader::RequestData(
  vtkInformation* request, vtkInformationVector**, vtkInformationVector* outputs)
{
  vtkInternals& internals = *this->Internals;
  int port = std::max(request->Get(vtkExecutive::FROM_OUTPUT_PORT()), 0);
  vtkInformation* asking = outputs->GetInformationObject(port);
  double seconds =
    asking->Has(Pipeline::UPDATE_TIME_STEP()) ? asking->Get(Pipeline::UPDATE_TIME_STEP()) : 0;
  int step = internals.Ready ? vtkSquallUtilities::StepAt(internals.Dataset.get(), seconds) : 0;
  step = internals.Ready && this->Live ? internals.Info.step_count - 1 : step;
  int piece = asking->Get(Pipeline::UPDATE_PIECE_NUMBER()),
      pieces = std::max(asking->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()), 1);
  auto wanted = std::make_tuple(step, this->GetMTime(), piece, pieces,
    pieces > 1 ? asking->Get(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS()) : 0);
  if (wanted != internals.MadeFor)
  {
    internals.MadeFor = {};
    internals.Tilts->Reset();
    for (port = 0; port < this->GetNumberOfOutputPorts(); port++)
    {
      internals.Made[port].TakeReference(vtkDataObject::GetData(outputs, port)->NewInstance());
    }
    vtkNew<vtkSquallScene> scene;
    scene->Dataset = internals.Dataset;
    scene->Step = step;
    scene->Frame = internals.Frame;
    vtkSquallOutputs::ShapePiece(
      outputs->GetInformationObject(0), asking, vtkImageData::SafeDownCast(internals.Made[0]));
    if (!internals.Ready || !this->ReadVolume(scene, piece == 0) || !this->ReadSweeps(scene))
    {
      return 1;
    }
    // Every rank must have the same blocks, and each is empty on all but one.
    auto* sweeps = vtkMultiBlockDataSet::SafeDownCast(internals.Made[1]);
    for (unsigned int block = 0; block < sweeps->GetNumberOfBlocks(); block++)
    {
      if (static_cast<int>(block) % pieces != piece)
      {
        sweeps->SetBlock(block, vtkNew<vtkStructuredGrid>());
      }
    }
    internals.MadeFor = wanted;
    squall_dataset_prepare(internals.Dataset.get(), step + 1, internals.Selected);
  }
  for (port = 0; port < this->GetNumberOfOutputPorts(); port++)
  {
    vtkDataObject::GetData(outputs, port)->ShallowCopy(internals.Made[port]);
  }
  return 1;
}

void vtkNEXRADReader::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Live: " << this->Live << "\n";
  os << indent << "Frame: " << this->Frame << "\n";
  os << indent << "RemoveClutter: " << this->RemoveClutter << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "StormMotion", this->StormMotion, 2);
  os << indent << "GridSpacing: " << this->GridSpacing << "\n";
  os << indent << "VerticalExaggeration: " << this->VerticalExaggeration << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "RegionOfInterest", this->RegionOfInterest, 4);
  os << indent << "Sweeps: " << this->Sweeps << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "SweepElevationRange", this->SweepElevationRange, 2);
  os << indent << "Site: " << this->Site << "\n";
  os << indent << "Variables: " << this->Variables << "\n";
  os << indent << "Merge: " << this->Merge << "\n";
  os << indent << "Interval: " << this->Interval << "\n";
  os << indent << "Advect: " << this->Advect << "\n";
  vtkSquallUtilities::PrintVector(os, indent, "AdvectMotion", this->AdvectMotion, 2);
  os << indent << "MaximumAge: " << this->MaximumAge << "\n";
  os << indent << "Backend: " << this->Backend << "\n";
  os << indent << "Device: " << this->Device << "\n";
  os << indent << "CacheSize: " << this->CacheSize << "\n";
  os << indent << "CacheFolder: " << this->CacheFolder << "\n";
  for (const std::string& name : this->FileNames)
  {
    os << indent << "FileName: " << name << "\n";
  }
}
