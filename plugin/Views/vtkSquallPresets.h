/**
 * @class vtkSquallPresets
 * @brief The C library's palettes as ParaView presets: "Squall Reflectivity NWS", "Squall
 * Reflectivity Color-Blind", and so on for each field and product.
 */
#ifndef vtkSquallPresets_h
#define vtkSquallPresets_h

#include "SquallViewsModule.h"

#ifndef __VTK_WRAP__
#include "squall/palette.h"
#endif

#include <vtkObject.h>

#include <vector>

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
   * Gives a colour map, and its opacity function, the NWS palette of a field or a product, and
   * locks its range. Does nothing if none has that name.
   */
  static void ApplyDefault(const char* fieldName, vtkSMProxy* colorMap);

  /**
   * Gives a colour map that ApplyDefault changed ParaView's own defaults again.
   */
  static void Withdraw(vtkSMProxy* colorMap);

#ifndef __VTK_WRAP__
  /**
   * A colour map that ApplyDefault changed has the field's name under this annotation.
   */
  static constexpr const char* FieldAnnotation = "SquallField";

  ///@{
  /**
   * Return a palette in the form of the properties RGBPoints and Points.
   */
  static std::vector<double> GetColorPoints(const squall_palette& palette);
  static std::vector<double> GetOpacityPoints(const squall_palette& palette);
  ///@}
#endif

protected:
  vtkSquallPresets() = default;
  ~vtkSquallPresets() override = default;

private:
  vtkSquallPresets(const vtkSquallPresets&) = delete;
  void operator=(const vtkSquallPresets&) = delete;
};

#endif
