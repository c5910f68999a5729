/**
 * @class vtkSquallReadout
 * @brief Says what a renderer's last picture of a radar shows at one position, and where that is.
 *
 * On a volume it reads where the ray turns opaque.
 */
#ifndef vtkSquallReadout_h
#define vtkSquallReadout_h

#include "SquallRenderingModule.h"

#include <vtkObject.h>
#include <vtkWeakPointer.h>

#include <string>

class vtkRenderer;

class SQUALLRENDERING_EXPORT vtkSquallReadout : public vtkObject
{
public:
  static vtkSquallReadout* New();
  vtkTypeMacro(vtkSquallReadout, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * The renderer that Squall's mappers have drawn into. It is not kept alive.
   */
  void SetRenderer(vtkRenderer* renderer);
  vtkRenderer* GetRenderer();
  ///@}

  ///@{
  /**
   * In fractions of the viewport, from its bottom left.
   */
  vtkSetVector2Macro(Position, double);
  vtkGetVector2Macro(Position, double);
  ///@}

  ///@{
  /**
   * Whether the text gives speeds in knots.
   */
  vtkSetMacro(Knots, bool);
  vtkGetMacro(Knots, bool);
  ///@}

  /**
   * Returns the readout as one line, which is empty if there is nothing at the position.
   */
  const char* GetText();

  /**
   * Returns the value, the latitude, the longitude, the height in km above sea level, the azimuth
   * and the range in km. Each is NaN where it does not apply.
   */
  double* GetNumbers() VTK_SIZEHINT(6);

  /**
   * Returns the latitude and the longitude of the ground at the position, whatever stands in front
   * of it. They are NaN in the sky.
   */
  double* GetGround() VTK_SIZEHINT(2);

protected:
  vtkSquallReadout();
  ~vtkSquallReadout() override;

private:
  vtkSquallReadout(const vtkSquallReadout&) = delete;
  void operator=(const vtkSquallReadout&) = delete;

  vtkWeakPointer<vtkRenderer> Renderer;
  double Position[2] = { 0.5, 0.5 };
  bool Knots = false;

  std::string Text;
  double Numbers[6] = {}, Ground[2] = {};
};

#endif
