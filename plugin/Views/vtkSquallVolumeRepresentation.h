/**
 * @class vtkSquallVolumeRepresentation
 * @brief The "Squall Volume" representation, for any vtkImageData.
 *
 * The data stays on the process that holds it, and is drawn there.
 */
#ifndef vtkSquallVolumeRepresentation_h
#define vtkSquallVolumeRepresentation_h

#include "SquallViewsModule.h"

#include <vtkVolumeRepresentation.h>

class vtkImageData;
class vtkPolyDataMapper;
class vtkSquallVolumeMapper;

class SQUALLVIEWS_EXPORT vtkSquallVolumeRepresentation : public vtkVolumeRepresentation
{
public:
  static vtkSquallVolumeRepresentation* New();
  vtkTypeMacro(vtkSquallVolumeRepresentation, vtkVolumeRepresentation);

  int ProcessViewRequest(
    vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo) override;

  ///@{
  /**
   * Forwarded to the mapper or the volume's property.
   */
  void SetBlendMode(int mode);
  void SetShade(bool shade);
  void SetQuality(double quality);
  void SetMemoryBudget(int mebibytes);
  void SetBackend(int backend);
  const char* GetBackendInUse();
  const char* GetBackendNote();
  ///@}

protected:
  vtkSquallVolumeRepresentation();
  ~vtkSquallVolumeRepresentation() override;

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  bool AddToView(vtkView* view) override;
  bool RemoveFromView(vtkView* view) override;

private:
  vtkSquallVolumeRepresentation(const vtkSquallVolumeRepresentation&) = delete;
  void operator=(const vtkSquallVolumeRepresentation&) = delete;

  void SelectArray();

  vtkNew<vtkSquallVolumeMapper> Mapper;
  vtkNew<vtkPolyDataMapper> OutlineMapper;
  vtkSmartPointer<vtkImageData> Image;
};

#endif
