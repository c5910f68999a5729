/**
 * @class vtkSquallPresets
 * @brief The C library's palettes as ParaView presets: "Squall Reflectivity NWS", "Squall
 * Reflectivity Color-Blind", and so on for each field.
 */
#ifndef vtkSquallPresets_h
#define vtkSquallPresets_h

#include "SquallViewsModule.h"

#include <vtkObject.h>

class vtkSMProxy;

class SQUALLVIEWS_EXPORT vtkSquallPresets : public vtkObject
{
public:
  static vtkSquallPresets* New();
  vtkTypeMacro(vtkSquallPresets, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /**
   * Adds those that ParaView's list lacks.
   */
  static void Install();

  /**
   * Gives a colour map, and its opacity function, the NWS palette of a field and locks its range.
   * Does nothing if no field has that name.
   */
  static void ApplyDefault(const char* fieldName, vtkSMProxy* colorMap);

protected:
  vtkSquallPresets() = default;
  ~vtkSquallPresets() override = default;

private:
  vtkSquallPresets(const vtkSquallPresets&) = delete;
  void operator=(const vtkSquallPresets&) = delete;
};

#endif
