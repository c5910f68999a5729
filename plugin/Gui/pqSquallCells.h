/**
 * @class pqSquallCells
 * @brief What the toolbar does with a radar's storm cells. Like pqSquallRadar, it has no state.
 */
#ifndef pqSquallCells_h
#define pqSquallCells_h

#include "pqSquallRadar.h"

#include <QPointF>

class pqView;
class vtkClientServerStream;

class pqSquallCells
{
public:
  pqSquallRadar Radar;

  bool isShown() const;
  int track() const;
  bool hasTable() const;
  bool hasChart() const;
  bool isSmooth() const;

  void setShown(bool shown) const;

  /**
   * Follows the cell at a pixel of the radar's view. Returns false if there is none.
   */
  bool followAt(QPointF position) const;
  void follow(int track) const;
  void setTable(bool shown) const;
  void setChart(bool shown) const;

  /**
   * Gives the reader a step every 20 seconds, or its own steps again.
   */
  void setSmooth(bool smooth) const;

private:
  pqPipelineSource* filter() const;
  pqPipelineSource* needFilter() const;
  double viewTime() const;
  // Updates the filter, and returns its answer to a call on the server.
  template <typename Argument>
  const vtkClientServerStream& ask(const char* method, Argument argument) const;
  bool followOnRay(const double ray[6]) const;
  pqView* viewOf(int port) const;
  vtkSMProxy* setView(int port, const char* type, bool shown) const;
};

#endif
