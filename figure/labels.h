/* Places labels so that none touches another. Those that come first win. */
#ifndef SQ_LABELS_H
#define SQ_LABELS_H

#include "figure/lens.h"

enum { SQ_MOST_LABELS = 256 };

typedef struct {
  const sq_canvas *canvas;
  const sq_lens *lens;
  int count;
  sq_rectangle taken[SQ_MOST_LABELS];
} sq_labels;

/* Keeps later labels off a rectangle. */
void sq_reserve_space(sq_labels *labels, sq_rectangle box);
/* Keeps them off the caption. */
void sq_reserve_caption(sq_labels *labels);

/* Returns whether a rectangle lies in the figure, and `gap` pixels from all that is taken. */
bool sq_has_room(const sq_labels *labels, sq_rectangle box, double gap);

typedef struct {
  sq_type type;
  double dot;       /* This is the radius of the mark at the point. It may be 0. */
  double clearance; /* The label is left out if another is within this distance. */
} sq_label_style;

/* Draws a text to the right of a point, or else to its left. Returns false if it has no room. */
bool sq_place_label(sq_labels *labels, sq_label_style style, const double point[3],
                    const char *text);

#endif
