/* Storm cells: the cores of reflectivity in one tree. */
#ifndef SQ_CELL_H
#define SQ_CELL_H

#include "product/product.h"
#include "squall/tree.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Heights are in km above sea level. What is not known is NaN. */
typedef struct {
  int64_t time_ms;
  double latitude_deg, longitude_deg; /* This is the middle of the core's lower part. */
  double base_km, core_top_km, radius_km, volume_km3; /* These measure the core. */
  /* These are the greatest values of the products over the core. */
  double max_dbz, top_km, vil_kg_m2, mesh_mm;
  bool top_unseen;     /* The echo goes on above the highest beam. */
  double rotation_m_s; /* This is its strongest mesocyclone's, or 0 if it has none. */

  /* Its place was measured this long after its time. That is 0 unless its tree is of a scan as it
   * was measured, and again once tracking has moved the place back. */
  double delay_s;

  /* Tracking sets the rest. */
  int track;
  double m_s[2]; /* The motion is towards the east and the north. */
  bool shared;   /* Another cell is passing through it, so its place is not its own. */
} sq_cell;

typedef struct {
  sq_cell *cells; /* The owner frees these. */
  size_t count, capacity;
} sq_cells;

/* Appends the cells of a tree of reflectivity, strongest first. MESH is unknown unless the options
 * have the isotherms. */
squall_status sq_find_cells(squall_tree *reflectivity, const sq_product_options *options,
                            sq_cells *cells, squall_job *job);

/* Sets the delay of a cell, from the scan that its tree was made of. */
void sq_find_delay(const squall_volume *scan, sq_cell *cell);

#ifdef __cplusplus
}
#endif

#endif
