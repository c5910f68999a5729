#include "vtkSquallTransfer.h"

#include <vtkColorTransferFunction.h>
#include <vtkPiecewiseFunction.h>

#include <algorithm>

squall_transfer vtkSquallTransfer::Sample(vtkColorTransferFunction* color,
  vtkPiecewiseFunction* opacity, Range values, Range shown, double scale, double unitDistance)
{
  constexpr int Count = 2048;
  // Just past the functions' ends they are constant, and past the data's ends unused.
  const double* colored = color ? color->GetRange() : opacity->GetRange();
  double low = std::min(colored[0], opacity->GetRange()[0]);
  double high = std::max(colored[1], opacity->GetRange()[1]);
  double margin = (high - low) / 100;
  this->Samples.resize(4 * static_cast<size_t>(Count));
  squall_transfer transfer{ low - margin, high + margin, Count, this->Samples.data(),
    unitDistance };
  if (values[0] <= transfer.max && values[1] >= transfer.min)
  {
    transfer.min = std::max(transfer.min, values[0]);
    transfer.max = std::min(transfer.max, values[1]);
  }

  auto from = std::make_tuple(
    color ? color->GetMTime() : 0, opacity->GetMTime(), transfer.min, transfer.max, shown, scale);
  for (size_t i = 0; from != this->SampledFrom && i < Count; i++)
  {
    double value =
      transfer.min + (transfer.max - transfer.min) * static_cast<double>(i) / (Count - 1);
    if (color)
    {
      color->GetTable(value, value, 1, &this->Samples[4 * i]);
    }
    this->Samples[4 * i + 3] = value < shown[0] || value > shown[1]
      ? 0
      : static_cast<float>(scale * opacity->GetValue(value));
  }
  this->SampledFrom = from;
  return transfer;
}

squall_transfer vtkSquallTransfer::SampleColors(vtkColorTransferFunction* color, double opacity)
{
  constexpr int Count = 1024;
  const double low = color->GetRange()[0], high = color->GetRange()[1];
  std::vector<float> table(3 * static_cast<size_t>(Count));
  color->GetTable(low, high, Count, table.data());
  this->Samples.assign(4 * static_cast<size_t>(Count), static_cast<float>(opacity));
  for (size_t i = 0; i < Count; i++)
  {
    std::copy_n(&table[3 * i], 3, &this->Samples[4 * i]);
  }
  this->SampledFrom = {};
  return { low, high, Count, this->Samples.data(), 1 };
}
