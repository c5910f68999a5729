/**
 * @class vtkSquallStoreWriter
 * @brief Writes the arrays of an image into a .squall store, as full trees or as hybrids.
 *
 * An array straight from a Squall reader is written at the full resolution behind it.
 * xml/SquallStore.xml documents the properties.
 */
#ifndef vtkSquallStoreWriter_h
#define vtkSquallStoreWriter_h

#include "SquallViewsModule.h"

#include <vtkWriter.h>

#include <string>

struct squall_store;

class SQUALLVIEWS_EXPORT vtkSquallStoreWriter : public vtkWriter
{
public:
  static vtkSquallStoreWriter* New();
  vtkTypeMacro(vtkSquallStoreWriter, vtkWriter);

  vtkSetStdStringFromCharMacro(FileName);
  vtkSetMacro(Hybrid, bool);
  vtkSetMacro(Goal, int);
  vtkSetMacro(Amount, double);
  vtkSetMacro(Filter, int);
  vtkSetMacro(Reduction, int);
  vtkSetMacro(WriteTimeSteps, bool);

  vtkTypeBool ProcessRequest(
    vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

protected:
  vtkSquallStoreWriter() = default;
  ~vtkSquallStoreWriter() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  void WriteData() override {}

private:
  vtkSquallStoreWriter(const vtkSquallStoreWriter&) = delete;
  void operator=(const vtkSquallStoreWriter&) = delete;

  std::string FileName;
  bool Hybrid = false;
  int Goal = 0;
  double Amount = 0;
  int Filter = 0;
  int Reduction = 4;
  bool WriteTimeSteps = false;

  squall_store* Store = nullptr; // between the steps of a series
  int Step = 0;
};

#endif
