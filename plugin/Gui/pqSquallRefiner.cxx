// Only frames that the mouse itself causes are put off. So a screenshot, an animation or a script
// always gets the finished picture.
#include "pqSquallRefiner.h"

#include "pqSquallLater.h"

#include <pqApplicationCore.h>
#include <pqServerManagerModel.h>

#include <vtkRenderWindow.h>
#include <vtkRenderWindowInteractor.h>
#include <vtkSMRenderViewProxy.h>

#include <algorithm>
#include <utility>

namespace
{
// This is one frame of a 60 Hz screen.
constexpr int PollingMilliseconds = 16;

// These observers come before and after those of the camera and of every widget.
constexpr float First = 1000, Last = -1000;
}

pqSquallRefiner::pqSquallRefiner(QObject* parent)
  : QObject(parent)
{
  connect(&this->Polling, &QTimer::timeout, this, &pqSquallRefiner::showWhatIsReady);
  pqServerManagerModel* model = pqApplicationCore::instance()->getServerManagerModel();
  for (pqView* view : model->findItems<pqView*>())
  {
    this->watch(view);
  }
  connect(model, &pqServerManagerModel::viewAdded, this, &pqSquallRefiner::watch);
}

pqSquallRefiner::~pqSquallRefiner()
{
  for (const Observer& observer : this->Observers)
  {
    if (observer.Subject)
    {
      observer.Subject->RemoveObserver(observer.Tag);
    }
  }
}

void pqSquallRefiner::watch(pqView* view)
{
  // A view gets its interactor with its widget.
  auto* renderView = qobject_cast<pqRenderView*>(view);
  vtkRenderWindowInteractor* interactor =
    renderView && view->widget() ? renderView->getRenderViewProxy()->GetInteractor() : nullptr;
  if (!interactor)
  {
    return;
  }
  for (const auto event : { vtkCommand::LeftButtonReleaseEvent,
         vtkCommand::MiddleButtonReleaseEvent, vtkCommand::RightButtonReleaseEvent,
         vtkCommand::MouseWheelForwardEvent, vtkCommand::MouseWheelBackwardEvent })
  {
    this->Observers.push_back(
      { interactor, interactor->AddObserver(event, this, &pqSquallRefiner::beginInput, First) });
    this->Observers.push_back(
      { interactor, interactor->AddObserver(event, this, &pqSquallRefiner::endInput, Last) });
  }
  vtkRenderWindow* window = renderView->getRenderViewProxy()->GetRenderWindow();
  this->Observers.push_back({ window,
    window->AddObserver(vtkSquallRefinement::OfferEvent, this, &pqSquallRefiner::considerOffer) });
}

// A widget that takes the event keeps it from the last observer.
void pqSquallRefiner::beginInput()
{
  this->InInput = true;
  pqSquallLater(this, [this]() { this->endInput(); });
}

// A view whose camera is linked to another's is drawn during that one's input.
void pqSquallRefiner::considerOffer(vtkObject* window, unsigned long, void* offer)
{
  for (auto* view :
    pqApplicationCore::instance()->getServerManagerModel()->findItems<pqRenderView*>())
  {
    if (this->InInput && view->getRenderViewProxy()->GetRenderWindow() == window)
    {
      this->Waits.push_back({ view,
        std::make_shared<std::atomic<vtkSquallRefinement::Stage>>(vtkSquallRefinement::Drawing) });
      static_cast<vtkSquallRefinement*>(offer)->Accepted = this->Waits.back().Progress;
      this->Polling.start(PollingMilliseconds);
    }
  }
}

// A frame would wait for each of its mappers, so none is drawn until all are ready.
void pqSquallRefiner::showWhatIsReady()
{
  if (std::any_of(this->Waits.begin(), this->Waits.end(),
        [](const Wait& wait) { return *wait.Progress == vtkSquallRefinement::Drawing; }))
  {
    return;
  }
  this->Polling.stop();
  this->endInput();
  for (const Wait& wait : std::exchange(this->Waits, {}))
  {
    if (wait.View && *wait.Progress == vtkSquallRefinement::Ready)
    {
      wait.View->forceRender();
    }
  }
}
