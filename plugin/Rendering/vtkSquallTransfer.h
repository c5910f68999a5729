/**
 * @class vtkSquallTransfer
 * @brief ParaView's colour and opacity functions, sampled for the C library.
 */
#ifndef vtkSquallTransfer_h
#define vtkSquallTransfer_h

#include "squall/render.h"

#include <vtkType.h>

#include <array>
#include <tuple>
#include <vector>

class vtkColorTransferFunction;
class vtkPiecewiseFunction;

class vtkSquallTransfer
{
public:
  using Range = std::array<double, 2>;
  static constexpr Range Everything{ -VTK_DOUBLE_MAX, VTK_DOUBLE_MAX };

  /**
   * There are no values outside `values`, and those outside `shown` are transparent. `scale`
   * multiplies the opacity. `color` may be null. The result lasts until the next call.
   */
  squall_transfer Sample(vtkColorTransferFunction* color, vtkPiecewiseFunction* opacity,
    Range values, Range shown, double scale, double unitDistance);

  /**
   * Samples the colours over exactly their own range, all with one opacity.
   */
  squall_transfer SampleColors(vtkColorTransferFunction* color, double opacity);

private:
  std::vector<float> Samples;
  std::tuple<vtkMTimeType, vtkMTimeType, double, double, Range, double> SampledFrom;
};

#endif
