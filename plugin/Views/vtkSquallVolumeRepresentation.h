/**
 * @class vtkSquallVolumeRepresentation
 * @brief The "Squall Volume" representation, which drives a
 * vtkSquallVolumeMapper.
 */
#ifndef vtkSquallVolumeRepresentation_h
#define vtkSquallVolumeRepresentation_h

#include "SquallViewsModule.h"
#include "vtkSquallRepresentation.h"
#include "vtkSquallVolumeMapper.h"

#include <vtkVolumeProperty.h>

class SQUALLVIEWS_EXPORT vtkSquallVolumeRepresentation : public vtkSquallRepresentation
{
public:
  static vtkSquallVolumeRepresentation* New();
  vtkTypeMacro(vtkSquallVolumeRepresentation, vtkSquallRepresentation);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  ///@{
  /**
   * These are forwarded to the vtkSquallVolumeMapper, which documents them.
   */
  vtkSquallForwardMacro(BlendMode, int);
  vtkSquallForwardMacro(Look, int);
  vtkSquallForwardMacro(SunAzimuth, double);
  vtkSquallForwardMacro(SunElevation, double);
  vtkSquallForwardMacro(GroundShadows, double);
  vtkSquallForwardMacro(Quality, double);
  vtkSquallForwardMacro(Backend, int);
  vtkSquallForwardMacro(Device, int);
  const char* GetBackendInUse() { return this->GetMapper()->GetBackendInUse(); }
  const char* GetBackendNote() { return this->GetMapper()->GetBackendNote(); }
  ///@}

  ///@{
  /**
   * These are forwarded to the vtkVolumeProperty, which documents them.
   */
  void SetShade(bool shade) { this->Property->SetShade(shade); }
  bool GetShade() { return this->Property->GetShade(); }
  void SetSpecular(double specular) { this->Property->SetSpecular(specular); }
  double GetSpecular() { return this->Property->GetSpecular(); }
  void AddIsosurface(double value);
  void ClearIsosurfaces();
  vtkContourValues* GetIsosurfaces() { return this->Property->GetIsoSurfaceValues(); }
  ///@}

protected:
  vtkSquallVolumeRepresentation();
  explicit vtkSquallVolumeRepresentation(vtkSquallVolumeMapper* mapper);
  ~vtkSquallVolumeRepresentation() override = default;

  vtkSquallVolumeMapper* GetMapper()
  {
    return static_cast<vtkSquallVolumeMapper*>(this->Superclass::GetMapper());
  }

private:
  vtkSquallVolumeRepresentation(const vtkSquallVolumeRepresentation&) = delete;
  void operator=(const vtkSquallVolumeRepresentation&) = delete;
};

#endif
