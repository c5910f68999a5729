/**
 * @class vtkSquallStoreWriter
 * @brief Writes the arrays of an image into a .squall store, as full trees or as hybrids.
 *
 * An array straight from a Squall reader is written at the full resolution behind it.
 */
#ifndef vtkSquallStoreWriter_h
#define vtkSquallStoreWriter_h

#include "SquallIOModule.h"

#include <vtkWriter.h>

#include <string>

struct squall_store;

class SQUALLIO_EXPORT vtkSquallStoreWriter : public vtkWriter
{
public:
  static vtkSquallStoreWriter* New();
  vtkTypeMacro(vtkSquallStoreWriter, vtkWriter);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * The store to write. Any file of that name is replaced, once the new one is whole.
   */
  vtkSetStdStringFromCharMacro(FileName);
  vtkGetCharFromStdStringMacro(FileName);
  ///@}

  ///@{
  /**
   * Whether to write hybrids in the place of full trees.
   */
  vtkSetMacro(Hybrid, bool);
  vtkGetMacro(Hybrid, bool);
  vtkBooleanMacro(Hybrid, bool);
  ///@}

  ///@{
  /**
   * A squall_goal, which says what the hybrid must meet. The default is automatic.
   */
  vtkSetMacro(Goal, int);
  vtkGetMacro(Goal, int);
  ///@}

  ///@{
  /**
   * The error in the array's unit, the number of points, or the megabytes that Goal asks for.
   */
  vtkSetMacro(Amount, double);
  vtkGetMacro(Amount, double);
  ///@}

  ///@{
  /**
   * The squall_filter that makes the small volume. The default is cubic.
   */
  vtkSetMacro(Filter, int);
  vtkGetMacro(Filter, int);
  ///@}

  ///@{
  /**
   * The small volume is smaller by this factor along each axis: 2, or by default 4.
   */
  vtkSetMacro(Reduction, int);
  vtkGetMacro(Reduction, int);
  ///@}

  ///@{
  /**
   * Whether to write every time step of the input, and not only the current one.
   */
  vtkSetMacro(WriteTimeSteps, bool);
  vtkGetMacro(WriteTimeSteps, bool);
  vtkBooleanMacro(WriteTimeSteps, bool);
  ///@}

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
