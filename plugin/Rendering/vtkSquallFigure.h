/**
 * @class vtkSquallFigure
 * @brief Fills a renderer with a finished picture of a radar's storms, in a program without
 * ParaView.
 *
 * It makes a Lit volume with the default palette, and the land with a caption and a legend. Then it
 * points the camera at the storms. Each part can be changed afterwards. The caption follows the
 * reader's time step for as long as this object lives.
 *
 * @sa vtkNEXRADReader vtkSquallVolumeMapper vtkSquallFigureProp
 */
#ifndef vtkSquallFigure_h
#define vtkSquallFigure_h

#include "SquallRenderingModule.h"
#include "vtkSquallFigureProp.h"
#include "vtkSquallVolumeMapper.h"

#include <vtkNew.h>
#include <vtkObject.h>
#include <vtkVolume.h>

class vtkAlgorithm;
class vtkRenderer;

class SQUALLRENDERING_EXPORT vtkSquallFigure : public vtkObject
{
public:
  static vtkSquallFigure* New();
  vtkTypeMacro(vtkSquallFigure, vtkObject);
  void PrintSelf(ostream& os, vtkIndent indent) override;

  /**
   * Updates a vtkNEXRADReader, and shows one of its fields in a renderer. Give the renderer its
   * window and its size first. Another field than reflectivity is painted on that, if the reader
   * has both. Returns false after an error.
   */
  bool Compose(vtkAlgorithm* reader, vtkRenderer* renderer, const char* field = "Reflectivity");

  ///@{
  /**
   * The parts of the picture.
   */
  vtkVolume* GetVolume() { return this->Volume; }
  vtkSquallVolumeMapper* GetMapper() { return this->Mapper; }
  vtkSquallFigureProp* GetFigureProp() { return this->FigureProp; }
  ///@}

protected:
  vtkSquallFigure();
  ~vtkSquallFigure() override = default;

private:
  vtkSquallFigure(const vtkSquallFigure&) = delete;
  void operator=(const vtkSquallFigure&) = delete;

  void FollowReader();

  vtkNew<vtkVolume> Volume;
  vtkNew<vtkSquallVolumeMapper> Mapper;
  vtkNew<vtkSquallFigureProp> FigureProp;
};

#endif
