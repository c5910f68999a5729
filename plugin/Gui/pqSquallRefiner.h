// Lets the mappers finish their pictures in the background after the mouse has moved the camera, so
// that the next drag or turn of the wheel need not wait.
#ifndef pqSquallRefiner_h
#define pqSquallRefiner_h

#include "plugin/Rendering/vtkSquallRefinement.h"

#include <pqRenderView.h>

#include <vtkWeakPointer.h>

#include <QPointer>
#include <QTimer>

#include <vector>

class pqSquallRefiner : public QObject
{
public:
  // It watches every render view, present and future.
  explicit pqSquallRefiner(QObject* parent);
  ~pqSquallRefiner() override;

private:
  void watch(pqView* view);
  void beginInput();
  void endInput() { this->InInput = false; }
  void considerOffer(vtkObject* window, unsigned long event, void* offer);
  void showWhatIsReady();

  struct Observer
  {
    vtkWeakPointer<vtkObject> Subject;
    unsigned long Tag;
  };
  struct Wait
  {
    QPointer<pqRenderView> View;
    vtkSquallRefinement::Progress Progress;
  };
  std::vector<Observer> Observers;
  std::vector<Wait> Waits;
  QTimer Polling;
  bool InInput = false; // A view is answering the mouse.
};

#endif
