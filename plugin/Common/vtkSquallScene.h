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

#include <memory>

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
   * Returns null, after an error of `asker`'s, if the data does not come from the reader.
   */
  static vtkSquallScene* Find(vtkDataObject* data, vtkObject* asker);

  std::shared_ptr<squall_dataset> Dataset;
  int Step = 0;
  squall_frame Frame{};

protected:
  vtkSquallScene() = default;
  ~vtkSquallScene() override = default;

private:
  static vtkInformationObjectBaseKey* SCENE();
};

#endif
