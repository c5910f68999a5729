/**
 * @class pqSquallPointer
 * @brief What the mouse does in a view of radar: the readout, the drag of a cross-section, the pick
 * of a cell, and the zoom of a plan view towards the cursor.
 */
#ifndef pqSquallPointer_h
#define pqSquallPointer_h

#include <QObject>
#include <QPointF>
#include <QPointer>
#include <QTimer>

#include <array>
#include <functional>

class QAction;
class QLabel;
class QWheelEvent;
class pqRenderView;

class pqSquallPointer : public QObject
{
public:
  /**
   * While `drawing` is checked, a drag draws a new section. `afterDrag` is called when one ends.
   * While `picking` is checked, a click follows a cell.
   */
  pqSquallPointer(QAction* drawing, QAction* picking, QAction* knots, QLabel* readout,
    std::function<void()> afterDrag);

  void watch(pqRenderView* view);

protected:
  bool eventFilter(QObject* object, QEvent* event) override;

private:
  using Place = std::array<double, 2>;

  Place groundAt(QPointF position) const;
  bool beginDrag();
  void drag(bool settled);
  void pick();
  void readOut();
  bool zoom(const QWheelEvent& wheel);

  QAction *Drawing, *Picking, *Knots;
  QLabel* Readout;
  std::function<void()> AfterDrag;
  QTimer Pending; // It lets many moves of the mouse make one piece of work.

  QPointer<pqRenderView> View;
  QPointF Position, Pressed; // These are in pixels of the view.
  int Dragged = -1;          // This is the end that the mouse holds.
  bool Moved = false;
  double Ends[4] = {};
};

#endif
