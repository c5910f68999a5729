/* Draws a plan view on the ground, pixel by pixel, so that it is crisp at any size. */
#ifndef SQ_FIGURE_PLAN_VIEW_H
#define SQ_FIGURE_PLAN_VIEW_H

#include "figure/figure.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
  const sq_plan_content *content;
  squall_frame frame;
  double ground_m;
} sq_plan_layer;

/* Overwrites the sheet, within its view's clipping planes. What is clear stays transparent. */
squall_status sq_draw_plan_view(const sq_sheet *sheet, const sq_plan_layer *layer,
                                const squall_transfer *colors, squall_job *job);

/* Reads a plan view at a point of the Map frame. For a tilt it also says which of the content's
 * radars that came from, or gives -1. */
sq_reading sq_plan_view_at(const sq_plan_layer *layer, const double xy_km[2], int *radar);

#ifdef __cplusplus
}
#endif

#endif
