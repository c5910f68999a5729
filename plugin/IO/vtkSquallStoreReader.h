/**
 * @class vtkSquallStoreReader
 * @brief Reads a .squall store of other volumes than radar.
 *
 * The output is an image of bounded size, whose array leads to the full-resolution tree.
 */
#ifndef vtkSquallStoreReader_h
#define vtkSquallStoreReader_h

#include "SquallIOModule.h"

#include <vtkImageAlgorithm.h>

#include <memory>
#include <string>

struct squall_store;

class SQUALLIO_EXPORT vtkSquallStoreReader : public vtkImageAlgorithm
{
public:
  static vtkSquallStoreReader* New();
  vtkTypeMacro(vtkSquallStoreReader, vtkImageAlgorithm);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /**
   * Returns 1 if the path is a store of other volumes than radar.
   */
  int CanReadFile(const char* path);

  ///@{
  /**
   * The store to read.
   */
  vtkSetStdStringFromCharMacro(FileName);
  vtkGetCharFromStdStringMacro(FileName);
  ///@}

  ///@{
  /**
   * The most MiB that each array of the image may take. The default is 64.
   */
  vtkSetMacro(ImageSize, int);
  vtkGetMacro(ImageSize, int);
  ///@}

protected:
  vtkSquallStoreReader();
  ~vtkSquallStoreReader() override;

  int RequestInformation(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;

private:
  vtkSquallStoreReader(const vtkSquallStoreReader&) = delete;
  void operator=(const vtkSquallStoreReader&) = delete;

  std::string FileName;
  int ImageSize = 64;
  std::shared_ptr<squall_store> Store;
};

#endif
