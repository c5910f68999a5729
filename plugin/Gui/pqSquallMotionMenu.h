/**
 * @class pqSquallMotionMenu
 * @brief The toolbar's menu for storms that move: smooth playback, the cells, and following one.
 */
#ifndef pqSquallMotionMenu_h
#define pqSquallMotionMenu_h

#include "pqSquallCells.h"

#include <QMenu>

class pqSquallMotionMenu : public QMenu
{
public:
  explicit pqSquallMotionMenu(QWidget* parent);

  // While this is checked, a click in a view picks the cell to follow.
  QAction* Picking;

private:
  QAction* addSwitch(const char* name, const QString& text, void (pqSquallCells::*set)(bool) const,
    bool (pqSquallCells::*get)() const);
};

#endif
