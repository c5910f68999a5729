/**
 * @class vtkSquallPlanMapper
 * @brief Draws a plan view on the ground: one tilt, a constant height, or a column product.
 *
 * The input is the image of vtkNEXRADReader or of vtkSquallProduct. The picture has the colours of
 * the volume's property, and ignores its opacity function. It lies behind all geometry.
 */
#ifndef vtkSquallPlanMapper_h
#define vtkSquallPlanMapper_h

#include "SquallRenderingModule.h"
#include "vtkSquallMapper.h"

struct sq_plan_view;
struct squall_dataset;

class SQUALLRENDERING_EXPORT vtkSquallPlanMapper : public vtkSquallMapper
{
public:
  static vtkSquallPlanMapper* New();
  vtkTypeMacro(vtkSquallPlanMapper, vtkSquallMapper);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * Whether a field is shown at Height, in the place of a tilt. A store always is, and so are more
   * than 16 radars.
   */
  vtkSetMacro(AtHeight, bool);
  vtkGetMacro(AtHeight, bool);
  ///@}

  ///@{
  /**
   * The tilt is the one nearest to this, in degrees. The default chooses the lowest.
   */
  vtkSetMacro(Elevation, double);
  vtkGetMacro(Elevation, double);
  ///@}

  ///@{
  /**
   * The default of 0 is the first scan of that tilt, and 1 its first repeat, as of SAILS.
   */
  vtkSetMacro(Repeat, int);
  vtkGetMacro(Repeat, int);
  ///@}

  ///@{
  /**
   * In km above sea level. The default is 3.
   */
  vtkSetMacro(Height, double);
  vtkGetMacro(Height, double);
  ///@}

protected:
  vtkSquallPlanMapper();
  ~vtkSquallPlanMapper() override;

  bool Prepare(vtkSquallDrawing& drawing) override;
  bool Draw(vtkSquallDrawing& drawing) override;

private:
  vtkSquallPlanMapper(const vtkSquallPlanMapper&) = delete;
  void operator=(const vtkSquallPlanMapper&) = delete;

  bool AtHeight = false;
  double Elevation;
  int Repeat = 0;
  double Height;

  std::shared_ptr<squall_dataset> Dataset;
  std::shared_ptr<sq_plan_view> View;
};

#endif
