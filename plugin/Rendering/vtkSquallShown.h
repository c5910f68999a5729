/**
 * @class vtkSquallShown
 * @brief What the mappers have drawn, for a caption to describe and for a readout.
 *
 * It hangs on the renderer's information, so the mappers and its users need not know each
 * other.
 */
#ifndef vtkSquallShown_h
#define vtkSquallShown_h

#include "vtkSquallDrawing.h"

#include <vtkObject.h>
#include <vtkVolume.h>
#include <vtkWeakPointer.h>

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

  // The pointers of the drawing are valid for as long as the entry is on show. That ends when the
  // renderer starts its next picture, or when the volume is deleted.
  struct Entry
  {
    bool IsOnShow() const { return this->Volume != nullptr; }

    vtkWeakPointer<vtkVolume> Volume;
    std::string Field;
    vtkSquallDrawing Drawing;
  };
  Entry Flat, Solid; // The first is a plan view, which a volume may stand on.

protected:
  vtkSquallShown() = default;
  ~vtkSquallShown() override = default;

private:
  void OnStart(vtkObject* renderer, unsigned long, void*);
};

#endif
