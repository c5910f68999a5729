/**
 * @class vtkSMSquallHodographHelper
 * @brief Gives a new display of a hodograph the size and the place at which it can be read.
 */
#ifndef vtkSMSquallHodographHelper_h
#define vtkSMSquallHodographHelper_h

#include "SquallViewsModule.h"

#include <vtkSMProxyInitializationHelper.h>

class SQUALLVIEWS_EXPORT vtkSMSquallHodographHelper : public vtkSMProxyInitializationHelper
{
public:
  static vtkSMSquallHodographHelper* New();
  vtkTypeMacro(vtkSMSquallHodographHelper, vtkSMProxyInitializationHelper);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  void PostInitializeProxy(vtkSMProxy* proxy, vtkPVXMLElement*, vtkMTimeType) override;

protected:
  vtkSMSquallHodographHelper() = default;
  ~vtkSMSquallHodographHelper() override = default;

private:
  vtkSMSquallHodographHelper(const vtkSMSquallHodographHelper&) = delete;
  void operator=(const vtkSMSquallHodographHelper&) = delete;
};

#endif
