/**
 * @class vtkSquallScene
 * @brief The frame and the time step that an output of vtkNEXRADReader shows.
 *
 * It hangs on the field data array "Frame", so it passes through filters with that.
 */
#ifndef vtkSquallScene_h
#define vtkSquallScene_h

#include "SquallCommonModule.h"
#include "squall/dataset.h"

#include <vtkObject.h>
#include <vtkSmartPointer.h>

#include <map>
#include <memory>
#include <string>

struct sq_plan_view;
struct sq_section;
class vtkDataObject;
class vtkInformationObjectBaseKey;

class SQUALLCOMMON_EXPORT vtkSquallScene : public vtkObject
{
public:
  static vtkSquallScene* New();
  vtkTypeMacro(vtkSquallScene, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;
  vtkSquallScene(const vtkSquallScene&) = delete;
  void operator=(const vtkSquallScene&) = delete;

  void AttachTo(vtkDataObject* output);

  /**
   * Returns null if the data does not come from the reader. That is an error of `asker`'s, if there
   * is one.
   */
  static vtkSquallScene* Find(vtkDataObject* data, vtkObject* asker);

  std::shared_ptr<squall_dataset> Dataset;
  int Step = 0;
  squall_frame Frame{};

  /**
   * Returns a scene of the same step, for a filter to add to.
   */
  vtkSmartPointer<vtkSquallScene> Derive() const;

  // The output of vtkSquallProduct has the full resolution behind its image here.
  std::shared_ptr<sq_plan_view> Product;

  // The output of vtkSquallCrossSection has one of these for each array.
  struct Cut
  {
    std::shared_ptr<sq_section> Section;
    std::shared_ptr<squall_tree> Tree;
  };
  std::map<std::string, Cut> Cuts;

protected:
  vtkSquallScene() = default;
  ~vtkSquallScene() override = default;

private:
  static vtkInformationObjectBaseKey* SCENE();
};

#endif
