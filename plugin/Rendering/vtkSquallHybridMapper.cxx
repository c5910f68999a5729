#include "vtkSquallHybridMapper.h"

#include "squall/hybrid.h"
#include "vtkSquallDrawing.h"
#include "vtkSquallTree.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSquallHybridMapper);

vtkSquallHybridMapper::vtkSquallHybridMapper() = default;
vtkSquallHybridMapper::~vtkSquallHybridMapper() = default;

squall_tree* vtkSquallHybridMapper::Refine(vtkSquallTree* tree, vtkSquallDrawing& drawing)
{
  squall_tree* made = nullptr;
  auto recipe =
    std::make_tuple(tree->GetMTime(), this->Goal, this->Amount, this->Filter, this->Reduction);
  if (recipe != this->HybridFrom)
  {
    this->HybridFrom = recipe;
    this->View.reset();
    squall_hybrid_options options{ static_cast<squall_goal>(this->Goal), this->Amount,
      static_cast<squall_filter>(this->Filter), this->Reduction };
    squall_tree_hybrid(tree->GetTree(), &options, &made, &drawing.Job);
    this->Hybrid.reset(made, squall_tree_release);
  }
  auto wanted = std::make_tuple(this->Detail, this->Parts, this->Shape);
  if (this->Hybrid && (!this->View || wanted != this->ViewFrom))
  {
    this->ViewFrom = wanted;
    squall_detail detail{ this->Detail, static_cast<squall_parts>(this->Parts),
      static_cast<squall_point_shape>(this->Shape) };
    squall_tree_with_detail(this->Hybrid.get(), &detail, &made, &drawing.Job);
    this->View.reset(made, squall_tree_release);
  }
  char text[100] = "";
  if (this->View)
  {
    squall_tree_info info = squall_tree_describe(this->View.get());
    snprintf(text, sizeof text, "%.2f MB, %lld points, error %.4g",
      1e-6 * static_cast<double>(info.brick_bytes),
      static_cast<long long>(squall_tree_point_count(this->View.get())), info.max_error);
  }
  this->Summary = text;
  return this->View.get();
}

void vtkSquallHybridMapper::PrintSelf(ostream& os, vtkIndent indent)
{
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Goal: " << this->Goal << "\n";
  os << indent << "Amount: " << this->Amount << "\n";
  os << indent << "Filter: " << this->Filter << "\n";
  os << indent << "Reduction: " << this->Reduction << "\n";
  os << indent << "Detail: " << this->Detail << "\n";
  os << indent << "Parts: " << this->Parts << "\n";
  os << indent << "Shape: " << this->Shape << "\n";
}
