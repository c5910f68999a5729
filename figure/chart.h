/* The chart of a cross-section: a whole figure, with axes in true km. */
#ifndef SQ_CHART_H
#define SQ_CHART_H

#include "dataset/volumes.h"
#include "figure/figure.h"
#include "product/section.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  const sq_section *section;
  const squall_tree *tree;     /* The section was cut from this. */
  const sq_radar_tilts *beams; /* If this is set, the centres of these beams are drawn. */
  bool knots;
} sq_chart;

/* Overwrites the sheet, whose camera is not used. Round the plot it is transparent. */
void sq_draw_chart(const sq_sheet *sheet, const sq_chart *chart, const squall_transfer *colors);

/* Finds the distance and the height at a pixel of the whole figure, in km. Returns false outside
 * the plot. */
bool sq_chart_point(const sq_sheet *sheet, const sq_section *section, const double pixel[2],
                    double point_km[2]);

#ifdef __cplusplus
}
#endif

#endif
