/**
 * @class vtkSquallStoreReader
 * @brief Reads a .squall store of other volumes than radar.
 *
 * The output is an image of bounded size, whose array leads to the full-resolution tree.
 */
#ifndef vtkSquallStoreReader_h
#define vtkSquallStoreReader_h

#include "SquallViewsModule.h"

#include <vtkImageAlgorithm.h>

#include <memory>
#include <string>

struct squall_store;

class SQUALLVIEWS_EXPORT vtkSquallStoreReader : public vtkImageAlgorithm
{
public:
  static vtkSquallStoreReader* New();
  vtkTypeMacro(vtkSquallStoreReader, vtkImageAlgorithm);

  int CanReadFile(const char* path);
  vtkSetStdStringFromCharMacro(FileName);

  /**
   * Of the image, in MiB.
   */
  vtkSetMacro(ImageSize, int);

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
