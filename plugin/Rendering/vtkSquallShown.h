/**
 * @class vtkSquallShown
 * @brief What a mapper has drawn in this frame, for a caption to describe.
 *
 * It hangs on the renderer's information, so the mapper and vtkSquallFigureProp need not know each
 * other. Its pointers are valid only during the frame.
 */
#ifndef vtkSquallShown_h
#define vtkSquallShown_h

#include "vtkSquallDrawing.h"

#include <vtkObject.h>

#include <string>

class vtkRenderer;

class vtkSquallShown : public vtkObject
{
public:
  static vtkSquallShown* New();
  vtkTypeMacro(vtkSquallShown, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;
  vtkSquallShown(const vtkSquallShown&) = delete;
  void operator=(const vtkSquallShown&) = delete;

  /**
   * Returns the renderer's own, which is made on first use.
   */
  static vtkSquallShown* Of(vtkRenderer* renderer);

  bool Drawn = false;
  std::string Field;
  vtkSquallDrawing Drawing;

protected:
  vtkSquallShown() = default;
  ~vtkSquallShown() override = default;
};

#endif
