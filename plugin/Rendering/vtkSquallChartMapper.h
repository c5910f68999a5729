/**
 * @class vtkSquallChartMapper
 * @brief Fills a viewport with the chart of a cross-section, with axes in true km.
 *
 * The input is the output of vtkSquallCrossSection. The camera plays no part.
 */
#ifndef vtkSquallChartMapper_h
#define vtkSquallChartMapper_h

#include "SquallRenderingModule.h"
#include "vtkSquallMapper.h"

class SQUALLRENDERING_EXPORT vtkSquallChartMapper : public vtkSquallMapper
{
public:
  static vtkSquallChartMapper* New();
  vtkTypeMacro(vtkSquallChartMapper, vtkSquallMapper);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * Whether the centres of the nearest radar's beams are drawn.
   */
  vtkSetMacro(Beams, bool);
  vtkGetMacro(Beams, bool);
  ///@}

  ///@{
  /**
   * Whether the legend of a speed is in knots.
   */
  vtkSetMacro(Knots, bool);
  vtkGetMacro(Knots, bool);
  ///@}

  ///@{
  /**
   * Whether the colours suit a light background. The default is a dark one.
   */
  vtkSetMacro(Light, bool);
  vtkGetMacro(Light, bool);
  ///@}

protected:
  vtkSquallChartMapper();
  ~vtkSquallChartMapper() override;

  bool Prepare(vtkSquallDrawing& drawing) override;
  bool Draw(vtkSquallDrawing& drawing) override;

private:
  vtkSquallChartMapper(const vtkSquallChartMapper&) = delete;
  void operator=(const vtkSquallChartMapper&) = delete;

  bool FindBeams(vtkSquallDrawing& drawing);

  bool Beams = false, Knots = false, Light = false;

  struct vtkInternals;
  std::unique_ptr<vtkInternals> Internals;
};

#endif
