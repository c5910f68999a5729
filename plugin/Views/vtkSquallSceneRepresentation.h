/**
 * @class vtkSquallSceneRepresentation
 * @brief The display of a Squall Scene, which drives a vtkSquallFigureProp.
 *
 * The ground is drawn where the data is, like the volume.
 */
#ifndef vtkSquallSceneRepresentation_h
#define vtkSquallSceneRepresentation_h

#include "SquallViewsModule.h"
#include "vtkSquallFigureProp.h"
#include "vtkSquallRepresentation.h"

#include <vtkNew.h>
#include <vtkPVDataRepresentation.h>

#include <vector>

class SQUALLVIEWS_EXPORT vtkSquallSceneRepresentation : public vtkPVDataRepresentation
{
public:
  static vtkSquallSceneRepresentation* New();
  vtkTypeMacro(vtkSquallSceneRepresentation, vtkPVDataRepresentation);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  int ProcessViewRequest(
    vtkInformationRequestKey* type, vtkInformation* inInfo, vtkInformation* outInfo) override;
  void SetVisibility(bool visible) override;

  ///@{
  /**
   * These are forwarded to the vtkSquallFigureProp, which documents them.
   */
  vtkSquallForwardMacro(Land, bool);
  vtkSquallForwardMacro(Borders, bool);
  vtkSquallForwardMacro(Towns, bool);
  vtkSquallForwardMacro(Radars, bool);
  vtkSquallForwardMacro(ConeOfSilence, bool);
  vtkSquallForwardMacro(Caption, bool);
  vtkSquallForwardMacro(Light, bool);
  vtkSquallForwardMacro(Folder, const char*);
  void SetSectionEnds(double a, double b, double c, double d)
  {
    this->Prop->SetSectionEnds(a, b, c, d);
  }
  double* GetSectionEnds() VTK_SIZEHINT(4) { return this->Prop->GetSectionEnds(); }
  void AddShapefile(const char* path) { this->Prop->AddShapefile(path); }
  void ClearShapefiles() { this->Prop->ClearShapefiles(); }
  ///@}

protected:
  vtkSquallSceneRepresentation() = default;
  ~vtkSquallSceneRepresentation() override = default;

  vtkSquallFigureProp* GetMapper() { return this->Prop; }

  int FillInputPortInformation(int port, vtkInformation* info) override;
  int RequestData(vtkInformation*, vtkInformationVector**, vtkInformationVector*) override;
  bool AddToView(vtkView* view) override;
  bool RemoveFromView(vtkView* view) override;

private:
  vtkSquallSceneRepresentation(const vtkSquallSceneRepresentation&) = delete;
  void operator=(const vtkSquallSceneRepresentation&) = delete;

  void KeepOutOfLegends();

  vtkNew<vtkSquallFigureProp> Prop;
  std::vector<double> Region; // This is the box of this rank's piece, if there are several.
};

#endif
