/**
 * @class vtkSquallRefinement
 * @brief A mapper's offer to finish a frame in the background.
 *
 * Before a still frame, a mapper invokes OfferEvent on the window, with an offer as the call data.
 * If an observer accepts, the mapper draws as it does in motion, and starts on the finished
 * picture. The observer must render again once that is Ready. With no observer, every still frame
 * is finished at once.
 */
#ifndef vtkSquallRefinement_h
#define vtkSquallRefinement_h

#include <vtkCommand.h>

#include <atomic>
#include <memory>

struct vtkSquallRefinement
{
  static constexpr unsigned long OfferEvent = vtkCommand::UserEvent + 0x5351;

  // A refinement is Spent once a later frame has shown it, or has made it needless.
  enum Stage
  {
    Drawing,
    Ready,
    Spent
  };
  using Progress = std::shared_ptr<std::atomic<Stage>>;

  // An observer accepts by setting this.
  Progress Accepted;
};

#endif
