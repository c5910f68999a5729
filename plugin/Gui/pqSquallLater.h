// Work that must wait until the event loop runs again.
#ifndef pqSquallLater_h
#define pqSquallLater_h

#include <QTimer>

// The work is dropped if `owner` is deleted first. QTimer::singleShot does the same, but clang's
// analyser reports a leak inside its header, where that cannot be silenced.
template <typename Work>
void pqSquallLater(QObject* owner, Work work)
{
  auto* timer = new QTimer(owner);
  timer->setSingleShot(true);
  QObject::connect(timer, &QTimer::timeout, timer, &QObject::deleteLater);
  QObject::connect(timer, &QTimer::timeout, owner, work);
  timer->start(0);
}

#endif
