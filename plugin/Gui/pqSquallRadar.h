/**
 * @class pqSquallRadar
 * @brief The radar that the user is working on, and what the toolbar does to it.
 *
 * It has no state of its own: all is in the proxies, so state files, undo and traces see it.
 */
#ifndef pqSquallRadar_h
#define pqSquallRadar_h

#include "pqSquallProxies.h"

#include <QList>
#include <QStringList>

class pqSquallRadar
{
public:
  /**
   * Finds the reader above the active source, or else the last one that is in a view.
   */
  static pqSquallRadar active();
  explicit operator bool() const { return this->Reader && this->View; }

  pqPipelineSource* Reader = nullptr;
  pqRenderView* View = nullptr; // This is the active view if the reader is in it.

  struct Tilt
  {
    double Elevation;
    int Repeat;
    double Time;
  };
  QList<Tilt> tilts() const;
  QStringList offeredFields() const;

  /**
   * Returns the reader's display in a view, or in its own.
   */
  vtkSMProxy* display(pqRenderView* view = nullptr) const;
  QList<pqRenderView*> views() const;

  /**
   * Returns the last filter of a kind, such as SquallProduct, that takes the reader.
   */
  pqPipelineSource* filter(const char* kind) const;

  /**
   * Returns the field or the product on show.
   */
  QString shown() const;
  bool isPlan() const;
  bool hasPanels() const;
  double time() const;

  void showField(const QString& field) const;
  void showProduct(const QString& product, bool swath, const double isotherms[2]) const;
  void setPlan(bool plan) const;
  void setPanels(bool four) const;

  /**
   * Shows a plan view in every panel, with the settings that choose its tilt or its height.
   */
  void showLevel(std::initializer_list<pqSquallProxies::Setting> settings) const;

  /**
   * Moves the cross-section, and makes one if there is none. The ends are two latitudes and
   * longitudes. Its chart appears only once it has `settled`, since that resizes the view.
   */
  void moveSection(const double ends[4], bool settled) const;
  void setOnCharts(const char* property, bool on) const;

private:
  void needPlan() const;
  void load(const QStringList& fields) const;
  void showChart(pqPipelineSource* section) const;
};

#endif
