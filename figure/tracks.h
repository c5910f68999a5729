/* The tracks of storm cells in a figure. */
#ifndef SQ_FIGURE_TRACKS_H
#define SQ_FIGURE_TRACKS_H

#include "figure/figure.h"

/* Draws over the sheet the track that is `picked`, and with `others` those of the notable cells of
 * the subject's time. No label touches the caption or the `legend`. */
void sq_draw_tracks(const sq_sheet *sheet, const sq_subject *subject, const sq_tracks *tracks,
                    int picked, bool others, sq_rectangle legend);

#endif
