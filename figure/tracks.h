/* The tracks of storm cells in a figure. */
#ifndef SQ_FIGURE_TRACKS_H
#define SQ_FIGURE_TRACKS_H

#include "figure/figure.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Draws over the sheet. No label touches another or the `legend`, which may be empty. */
void sq_draw_tracks(const sq_sheet *sheet, const sq_marks *marks, bool globe, sq_rectangle legend);

#ifdef __cplusplus
}
#endif

#endif
