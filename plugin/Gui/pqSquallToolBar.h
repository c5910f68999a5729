/**
 * @class pqSquallToolBar
 * @brief The radar toolbar: the field, the tilt, plan or 3D, the cross-section, motion and the
 * time.
 *
 * It and the readout show only while a radar is in a view.
 */
#ifndef pqSquallToolBar_h
#define pqSquallToolBar_h

#include "pqSquallRadar.h"

#include <QTimer>
#include <QToolBar>

#include <functional>

class QComboBox;
class QLabel;
class QMainWindow;

class pqSquallToolBar : public QToolBar
{
public:
  /**
   * Adds itself to the window, which owns it.
   */
  explicit pqSquallToolBar(QMainWindow* window);

private:
  using Change = std::function<void(const pqSquallRadar&, bool checked)>;
  QAction* addSwitch(
    const char* name, const QString& text, const QString& tip, const Change& change);
  template <typename Menu>
  Menu* addMenu(const QString& name);
  void addFields();
  void addProducts();
  void addLevels();

  /**
   * Makes one step of undo out of a change to the active radar.
   */
  void apply(const QString& what, const Change& change, bool checked = false);
  void chooseLevel(int index);
  void chooseProduct(const QString& product);
  bool askForIsotherms();

  /**
   * Shows the state of the active radar. It runs after each picture.
   */
  void refresh();
  void listLevels(const pqSquallRadar& radar);

  QList<QAction*> Fields, Products;
  QAction *Swath, *Plan, *Solid, *Panels, *Section, *Beams, *Knots;
  QComboBox* Levels; // These are the tilts, and then some heights.
  QList<pqSquallRadar::Tilt> Tilts;
  QLabel* Time;
  QToolBar* ReadoutBar;
  QTimer Stale;
  double Isotherms[2] = { 0, 0 };
};

#endif
