#include "pqSquallMotionMenu.h"

#include <pqApplicationCore.h>
#include <pqUndoStack.h>

namespace
{
// Makes one step of undo out of a change to the cells of the active radar.
template <typename Change>
void apply(const QString& what, Change change)
{
  if (const pqSquallRadar radar = pqSquallRadar::active())
  {
    BEGIN_UNDO_SET(what);
    change(pqSquallCells{ radar });
    END_UNDO_SET();
  }
}
}

pqSquallMotionMenu::pqSquallMotionMenu(QWidget* parent)
  : QMenu(parent)
{
  using Cells = pqSquallCells;
  this->addSwitch(
    "Smooth", "Smooth playback, a step each 20 s", &Cells::setSmooth, &Cells::isSmooth);
  this->addSeparator();
  this->addSwitch("Cells", "Cells and their tracks", &Cells::setShown, &Cells::isShown);
  this->addSwitch("Table", "Table of the cells", &Cells::setTable, &Cells::hasTable);
  this->addSeparator();
  this->Picking = this->addAction("Follow the cell that I click");
  this->Picking->setObjectName("Follow");
  this->Picking->setCheckable(true);
  connect(this->Picking, &QAction::triggered, this,
    []() { apply("Cells", [](const Cells& cells) { cells.setShown(true); }); });
  QAction* chart =
    this->addSwitch("Chart", "Chart of its life", &Cells::setChart, &Cells::hasChart);
  QAction* stop = this->addAction("Stop following", this,
    []() { apply("Stop Following", [](const Cells& cells) { cells.follow(0); }); });
  stop->setObjectName("Stop");
  connect(this, &QMenu::aboutToShow, this,
    [chart, stop]()
    {
      const Cells cells{ pqSquallRadar::active() };
      stop->setEnabled(cells.Radar && cells.track() != 0);
      chart->setEnabled(stop->isEnabled() || (cells.Radar && cells.hasChart()));
    });
}

QAction* pqSquallMotionMenu::addSwitch(const char* name, const QString& text,
  void (pqSquallCells::*set)(bool) const, bool (pqSquallCells::*get)() const)
{
  QAction* action = this->addAction(text);
  action->setObjectName(name);
  action->setCheckable(true);
  connect(action, &QAction::triggered, this,
    [text, set](bool on)
    { apply(text, [set, on](const pqSquallCells& cells) { (cells.*set)(on); }); });
  connect(this, &QMenu::aboutToShow, action,
    [action, get]()
    {
      const pqSquallCells cells{ pqSquallRadar::active() };
      action->setChecked(cells.Radar && (cells.*get)());
    });
  return action;
}
