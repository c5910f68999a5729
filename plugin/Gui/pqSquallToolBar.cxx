#include "pqSquallToolBar.h"

#include "figure/words.h"
#include "pqSquallMotionMenu.h"
#include "pqSquallPointer.h"

#include <pqApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>

#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>

#include <QApplication>
#include <QComboBox>
#include <QDateTime>
#include <QDialog>
#include <QDialogButtonBox>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>
#include <QMainWindow>
#include <QMenu>
#include <QPushButton>
#include <QTimeZone>
#include <QToolButton>

#include <algorithm>
#include <cmath>

namespace
{
constexpr double Heights[] = { 1, 2, 3, 4, 5, 6, 8, 10, 12, 15 };

QString capitalised(const char* words)
{
  return QString(words).left(1).toUpper() + QString(words).mid(1);
}
}

template <typename Menu>
Menu* pqSquallToolBar::addMenu(const QString& name)
{
  auto* button = new QToolButton(this);
  auto* menu = new Menu(button);
  button->setObjectName(name);
  menu->setObjectName("Menu");
  button->setText(name + " ");
  button->setMenu(menu);
  button->setPopupMode(QToolButton::InstantPopup);
  this->addWidget(button);
  return menu;
}

pqSquallToolBar::pqSquallToolBar(QMainWindow* window)
  : QToolBar("Radar", window)
{
  this->setObjectName("SquallToolBar");
  // With smaller type, all of it fits the window that ParaView starts with.
  QFont type = this->font();
  type.setPointSizeF(0.85 * type.pointSizeF());
  this->setFont(type);
  this->addFields();
  this->addProducts();
  this->addSeparator();
  this->Plan = this->addSwitch("Plan", "Plan", "One tilt or height, from above",
    [](const pqSquallRadar& radar, bool) { radar.setPlan(true); });
  this->Solid = this->addSwitch("3D", "3D", "The storms in three dimensions",
    [](const pqSquallRadar& radar, bool) { radar.setPlan(false); });
  this->Panels = this->addSwitch("Panels", "4 Panels",
    "Reflectivity, velocity, ZDR and correlation, with linked cameras",
    [](const pqSquallRadar& radar, bool on)
    {
      // ParaView cannot undo a link of cameras, and forgets all earlier steps when it gets one.
      BEGIN_UNDO_EXCLUDE();
      radar.setPanels(on);
      END_UNDO_EXCLUDE();
      CLEAR_UNDO_STACK();
    });
  this->addSeparator();
  this->addLevels();
  this->addSeparator();
  this->Section = this->addSwitch("Section", "Section",
    "Drag along the ground to cut a cross-section. Its ends can be dragged later.",
    [](const pqSquallRadar&, bool) {});
  const Change toCharts = [this](const pqSquallRadar& radar, bool)
  {
    radar.setOnCharts("SquallBeams", this->Beams->isChecked());
    radar.setOnCharts("SquallKnots", this->Knots->isChecked());
  };
  this->Beams = this->addSwitch("Beams", "Beams", "Draw the beams on the cross-section", toCharts);
  this->Knots = this->addSwitch(
    "Knots", "kt", "Speeds in knots, in the readout and on the cross-section", toCharts);
  this->addSeparator();
  auto* motion = this->addMenu<pqSquallMotionMenu>("Motion");
  this->addSeparator();
  this->Time = new QLabel(this);
  this->Time->setObjectName("Time");
  this->addWidget(this->Time);

  // The status bar has no room for a readout.
  this->ReadoutBar = new QToolBar("Radar Readout", window);
  this->ReadoutBar->setObjectName("SquallReadoutBar");
  auto* readout = new QLabel(this->ReadoutBar);
  readout->setObjectName("Readout");
  readout->setTextFormat(Qt::PlainText);
  readout->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
  readout->setMinimumWidth(1); // A long text must not widen the window.
  this->ReadoutBar->addWidget(readout);
  window->addToolBarBreak();
  window->addToolBar(this);
  window->addToolBar(Qt::BottomToolBarArea, this->ReadoutBar);
  auto* pointer = new pqSquallPointer(this->Section, motion->Picking, this->Knots, readout,
    [this, toCharts]() { this->apply("Cross-Section", toCharts); });

  this->Stale.setSingleShot(true);
  connect(&this->Stale, &QTimer::timeout, this, &pqSquallToolBar::refresh);
  const auto later = [this]() { this->Stale.start(0); };
  const auto watch = [this, pointer, later](pqView* view)
  {
    pointer->watch(qobject_cast<pqRenderView*>(view));
    connect(view, &pqView::endRender, this, later);
  };
  pqServerManagerModel* model = pqApplicationCore::instance()->getServerManagerModel();
  for (pqView* view : model->findItems<pqView*>())
  {
    watch(view);
  }
  connect(model, &pqServerManagerModel::viewAdded, this, watch);
  connect(model, &pqServerManagerModel::sourceRemoved, this, later);
  // A click that makes another source or view the active one draws no picture.
  connect(qApp, &QApplication::focusChanged, this, later);
  this->refresh();
}

QAction* pqSquallToolBar::addSwitch(
  const char* name, const QString& text, const QString& tip, const Change& change)
{
  QAction* action = this->addAction(text);
  action->setObjectName(name);
  action->setToolTip(tip);
  action->setCheckable(true);
  connect(action, &QAction::triggered, this,
    [this, text, change](bool checked) { this->apply(text, change, checked); });
  return action;
}

void pqSquallToolBar::apply(const QString& what, const Change& change, bool checked)
{
  if (const pqSquallRadar radar = pqSquallRadar::active())
  {
    BEGIN_UNDO_SET(what);
    change(radar, checked);
    END_UNDO_SET();
  }
  this->refresh();
}

void pqSquallToolBar::addFields()
{
  for (squall_field field :
    { SQUALL_REFLECTIVITY, SQUALL_VELOCITY, SQUALL_DEALIASED_VELOCITY,
      SQUALL_STORM_RELATIVE_VELOCITY, SQUALL_SPECTRUM_WIDTH, SQUALL_AZIMUTHAL_SHEAR,
      SQUALL_DIFFERENTIAL_REFLECTIVITY, SQUALL_CORRELATION_COEFFICIENT, SQUALL_DIFFERENTIAL_PHASE })
  {
    const sq_quantity_info info = sq_quantity_describe(field);
    this->Fields.append(
      this->addSwitch(info.name, squall_field_moment(field), capitalised(info.words),
        [info](const pqSquallRadar& radar, bool) { radar.showField(info.name); }));
  }
}

void pqSquallToolBar::addProducts()
{
  auto* menu = this->addMenu<QMenu>("Products");
  for (sq_quantity product = SQ_COMPOSITE_REFLECTIVITY; product < SQ_QUANTITY_COUNT; product++)
  {
    const sq_quantity_info info = sq_quantity_describe(product);
    this->Products.append(menu->addAction(capitalised(info.words), this,
      [this, product, info]()
      {
        if (product != SQ_MESH || this->askForIsotherms())
        {
          this->chooseProduct(info.name);
        }
        this->refresh();
      }));
    this->Products.last()->setObjectName(info.name);
    this->Products.last()->setCheckable(true);
  }
  menu->addSeparator();
  this->Swath = menu->addAction("As a swath since the first time", this,
    [this]()
    {
      for (QAction* product : this->Products)
      {
        if (product->isChecked())
        {
          this->chooseProduct(product->objectName());
        }
      }
    });
  this->Swath->setObjectName("Swath");
  this->Swath->setCheckable(true);
}

void pqSquallToolBar::chooseProduct(const QString& product)
{
  this->apply(product,
    [this, &product](const pqSquallRadar& radar, bool)
    { radar.showProduct(product, this->Swath->isChecked(), this->Isotherms); });
}

bool pqSquallToolBar::askForIsotherms()
{
  QDialog dialog(this->window());
  dialog.setObjectName("SquallIsotherms");
  dialog.setWindowTitle("Heights from a Sounding");
  auto* form = new QFormLayout(&dialog);
  QDoubleSpinBox* boxes[2];
  for (int i = 0; i < 2; i++)
  {
    boxes[i] = new QDoubleSpinBox(&dialog);
    boxes[i]->setObjectName(i ? "Minus20" : "Freezing");
    boxes[i]->setRange(0, 20);
    boxes[i]->setSingleStep(0.1);
    boxes[i]->setSuffix(" km above sea level");
    boxes[i]->setValue(this->Isotherms[i]);
    form->addRow(i ? "−20 °C" : "0 °C", boxes[i]);
  }
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel, &dialog);
  buttons->setObjectName("Buttons");
  form->addRow(buttons);
  const auto check = [&]()
  { buttons->button(QDialogButtonBox::Ok)->setEnabled(boxes[1]->value() > boxes[0]->value()); };
  for (QDoubleSpinBox* box : boxes)
  {
    connect(box, QOverload<double>::of(&QDoubleSpinBox::valueChanged), &dialog, check);
  }
  check();
  connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  if (dialog.exec() != QDialog::Accepted)
  {
    return false;
  }
  this->Isotherms[0] = boxes[0]->value();
  this->Isotherms[1] = boxes[1]->value();
  return true;
}

void pqSquallToolBar::addLevels()
{
  this->Levels = new QComboBox(this);
  this->Levels->setObjectName("Levels");
  this->Levels->setToolTip("The tilt, or a constant height");
  this->Levels->setMaxVisibleItems(40);
  this->Levels->setMinimumContentsLength(17);
  connect(
    this->Levels, QOverload<int>::of(&QComboBox::activated), this, &pqSquallToolBar::chooseLevel);
  this->addWidget(this->Levels);
  for (int way : { -1, 1 })
  {
    QAction* step = this->addAction(way > 0 ? "▲" : "▼", this,
      [this, way]()
      {
        // A step stays among the tilts or among the heights, and passes over the repeats of a tilt.
        const int from = this->Levels->currentIndex(), tilts = static_cast<int>(this->Tilts.size());
        int to = from + way;
        while (to >= 0 && to < tilts && from < tilts &&
          (this->Tilts[to].Repeat > 0 || this->Tilts[to].Elevation == this->Tilts[from].Elevation))
        {
          to += way;
        }
        this->chooseLevel(
          to >= 0 && to < this->Levels->count() && (to < tilts) == (from < tilts) ? to : from);
      });
    step->setObjectName(way > 0 ? "Up" : "Down");
    step->setShortcut(way > 0 ? Qt::Key_PageUp : Qt::Key_PageDown);
    step->setToolTip(way > 0 ? "The next tilt or height up (Page Up)"
                             : "The next tilt or height down (Page Down)");
  }
}

void pqSquallToolBar::chooseLevel(int index)
{
  this->apply("Tilt",
    [this, index](const pqSquallRadar& radar, bool)
    {
      if (index >= this->Tilts.size())
      {
        radar.showLevel({ { "SquallAtHeight", { 1 } },
          { "SquallHeight", { Heights[index - this->Tilts.size()] } } });
        return;
      }
      radar.showLevel(
        { { "SquallAtHeight", { 0 } }, { "SquallElevation", { this->Tilts[index].Elevation } },
          { "SquallRepeat", { 1.0 * this->Tilts[index].Repeat } } });
    });
}

void pqSquallToolBar::listLevels(const pqSquallRadar& radar)
{
  const auto setting = [&radar](const char* name)
  { return vtkSMPropertyHelper(radar.display(), name).GetAsDouble(); };
  this->Tilts = radar.tilts();
  const bool atHeight = setting("SquallAtHeight") != 0 || this->Tilts.isEmpty();
  QStringList texts;
  QList<double> misses;
  for (const pqSquallRadar::Tilt& tilt : this->Tilts)
  {
    texts.append(
      QString("%1°  %2%3")
        .arg(tilt.Elevation, 0, 'f', 1)
        .arg(QDateTime::fromSecsSinceEpoch(static_cast<qint64>(tilt.Time), QTimeZone::utc())
               .toString("HH:mm:ss"),
          tilt.Repeat > 0 ? QString("  repeat %1").arg(tilt.Repeat) : ""));
    // The repeat only chooses among tilts of one elevation.
    misses.append(atHeight ? INFINITY
                           : std::abs(tilt.Elevation - setting("SquallElevation")) +
          1e-6 * std::abs(tilt.Repeat - setting("SquallRepeat")));
  }
  for (double km : Heights)
  {
    texts.append(QString("%1 km above sea level").arg(km));
    misses.append(atHeight ? std::abs(km - setting("SquallHeight")) : INFINITY);
  }
  if (texts != this->Levels->property("Texts").toStringList())
  {
    this->Levels->clear();
    this->Levels->addItems(texts);
    this->Levels->setProperty("Texts", texts);
  }
  this->Levels->setCurrentIndex(
    static_cast<int>(std::min_element(misses.begin(), misses.end()) - misses.begin()));
}

void pqSquallToolBar::refresh()
{
  const pqSquallRadar radar = pqSquallRadar::active();
  if (this->isEnabled() != static_cast<bool>(radar))
  {
    this->setEnabled(!this->isEnabled());
    this->setVisible(this->isEnabled());
    this->ReadoutBar->setVisible(this->isEnabled());
  }
  if (!radar)
  {
    return;
  }
  const QStringList offered = radar.offeredFields();
  const QString shown = radar.shown();
  for (QAction* action : this->Fields + this->Products)
  {
    sq_quantity quantity = 0;
    sq_quantity_find(action->objectName().toUtf8(), &quantity);
    action->setEnabled(offered.contains(squall_field_name(sq_source_field(quantity))));
    action->setChecked(action->objectName() == shown);
  }
  this->Plan->setChecked(radar.isPlan());
  this->Solid->setChecked(!radar.isPlan());
  this->Panels->setChecked(radar.hasPanels());
  this->listLevels(radar);
  const int64_t ms = std::llround(1000 * radar.time());
  this->Time->setText(ms > 0 ? sq_time_in_words(ms, ms).text : "");
}
