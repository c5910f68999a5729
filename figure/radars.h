/* Draws the radars on the ground: their sites, and for a lone one its range rings and its cone of
 * silence. */
#ifndef SQ_FIGURE_RADARS_H
#define SQ_FIGURE_RADARS_H

#include "figure/geography.h"
#include "figure/labels.h"

void sq_draw_radars(sq_labels *labels, const sq_geography *geography, const sq_subject *subject);

#endif
