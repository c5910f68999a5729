#include "vtkSquallTree.h"

#include "grid/info.h"
#include "polar/field.h"
#include "squall/palette.h"

#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationObjectBaseKey.h>
#include <vtkMatrix3x3.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>

#include <algorithm>
#include <vector>

vtkStandardNewMacro(vtkSquallTree);

vtkInformationObjectBaseKey* vtkSquallTree::TREE()
{
  static auto* key = new vtkInformationObjectBaseKey("TREE", "vtkSquallTree");
  return key;
}

vtkSquallTree::~vtkSquallTree()
{
  squall_tree_release(this->Tree);
}

vtkSquallTree::Geometry vtkSquallTree::GetGeometry(vtkImageData* image)
{
  Geometry geometry;
  std::copy_n(image->GetIndexToPhysicalMatrix()->GetData(), 16, geometry.begin());
  std::copy_n(image->GetExtent(), 6, geometry.begin() + 16);
  return geometry;
}

void vtkSquallTree::Remember(vtkImageData* image, vtkDataArray* array)
{
  this->Array = array;
  this->ArrayTime = array->GetMTime();
  this->ImageGeometry = GetGeometry(image);
}

bool vtkSquallTree::StandsFor(vtkImageData* image, vtkDataArray* array, int component) const
{
  return array == this->Array && array->GetMTime() == this->ArrayTime &&
    GetGeometry(image) == this->ImageGeometry && component == this->Component;
}

vtkSquallTree* vtkSquallTree::Attach(
  squall_tree* tree, const squall_frame& frame, vtkImageData* image, vtkDataArray* array)
{
  vtkNew<vtkSquallTree> self;
  self->Tree = squall_tree_retain(tree);
  self->Frame = frame;
  self->Matrix[10] = frame.globe ? 1 : frame.exaggeration;
  array->GetInformation()->Set(TREE(), self);
  self->Remember(image, array);
  return self;
}

vtkSquallTree* vtkSquallTree::Find(vtkImageData* image, vtkDataArray* array)
{
  auto* self = array && array->HasInformation()
    ? vtkSquallTree::SafeDownCast(array->GetInformation()->Get(TREE()))
    : nullptr;
  return self && self->StandsFor(image, array, 0) ? self : nullptr;
}

namespace
{
squall_scalar_type TypeOf(vtkDataArray* array)
{
  int type = array->GetDataType();
  if (type == VTK_FLOAT || type == VTK_DOUBLE)
  {
    return type == VTK_FLOAT ? SQUALL_FLOAT32 : SQUALL_FLOAT64;
  }
  int size = array->GetDataTypeSize();
  squall_scalar_type isSigned = size == 1 ? SQUALL_INT8
    : size == 2                           ? SQUALL_INT16
    : size == 4                           ? SQUALL_INT32
                                          : SQUALL_INT64;
  return static_cast<squall_scalar_type>(isSigned + (array->GetDataTypeMin() == 0));
}
}

bool vtkSquallTree::Describe(vtkImageData* image, vtkDataArray* array, bool cellData, int component,
  squall_image& dense, squall_job* job)
{
  dense.type = TypeOf(array);
  dense.components = array->GetNumberOfComponents();
  dense.component = component;
  dense.cell_data = cellData;
  vtkIdType samples = 1;
  for (int axis = 0; axis < 3; axis++)
  {
    int points = image->GetDimensions()[axis];
    bool cells = cellData && points > 1;
    double spacing = image->GetSpacing()[axis];
    dense.lattice.size[axis] = points - cells;
    dense.lattice.spacing[axis] = spacing;
    dense.lattice.origin[axis] = (image->GetExtent()[2 * axis] + 0.5 * cells) * spacing;
    samples *= dense.lattice.size[axis];
  }
  if (array->GetNumberOfTuples() < samples || array->GetDataType() == VTK_BIT)
  {
    snprintf(job->message, sizeof job->message, "it holds bits, or does not fill the image");
    return false;
  }
  dense.data = array->GetVoidPointer(0);
  return true;
}

vtkSmartPointer<vtkSquallTree> vtkSquallTree::Build(
  vtkImageData* image, vtkDataArray* array, bool cellData, int component, squall_job* job)
{
  auto self = vtkSmartPointer<vtkSquallTree>::New();
  self->Component = component;
  self->Remember(image, array);
  for (size_t axis = 0; axis < 3; axis++)
  {
    std::copy_n(image->GetDirectionMatrix()->GetData() + 3 * axis, 3, self->Matrix + 4 * axis);
    self->Matrix[4 * axis + 3] = image->GetOrigin()[axis];
  }
  squall_image dense{};
  if (Describe(image, array, cellData, component, dense, job))
  {
    squall_tree_from_image(&dense, &self->Tree, job);
  }
  return self;
}

void vtkSquallTree::GetStormBounds(double bounds[6]) const
{
  squall_tree_info info = squall_tree_describe(this->Tree);
  std::copy_n(info.value_bounds, 6, bounds);
  squall_field field;
  if (sq_is_radar(&info) && sq_field_find(info.field, &field))
  {
    squall_palette palette = squall_palette_for(field, SQUALL_PALETTE_NWS);
    std::vector<float> rgba(4 * static_cast<size_t>(SQUALL_PALETTE_SAMPLES));
    squall_transfer transfer = squall_palette_transfer(&palette, rgba.data());
    squall_visible_bounds(this->Tree, &transfer, bounds);
  }
  squall_frame_bounds(&this->Frame, bounds, bounds);
}

void vtkSquallTree::GetValueBounds(double bounds[6]) const
{
  squall_frame_bounds(&this->Frame, squall_tree_describe(this->Tree).value_bounds, bounds);
}

void vtkSquallTree::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Field: " << (this->Tree ? squall_tree_describe(this->Tree).field : "(none)")
     << "\n";
}
