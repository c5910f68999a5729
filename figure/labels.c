/* The layout is greedy, and is made anew for each view. */
#include "figure/labels.h"

#include <math.h>

void sq_reserve_space(sq_labels *labels, sq_rectangle box) {
  if (labels->count < SQ_MOST_LABELS && box.left < box.right)
    labels->taken[labels->count++] = box;
}

void sq_reserve_caption(sq_labels *labels) {
  const sq_canvas *canvas = labels->canvas;
  sq_reserve_space(labels, (sq_rectangle){0, 0, canvas->width * SQ_HEADING_WIDTH,
                                          SQ_HEADING_HEIGHT * canvas->scale});
  sq_reserve_space(labels, (sq_rectangle){0, canvas->height - SQ_NOTE_HEIGHT * canvas->scale,
                                          canvas->width, canvas->height});
}

bool sq_has_room(const sq_labels *labels, sq_rectangle box, double gap) {
  bool free = box.left >= 0 && box.top >= 0 && box.right <= labels->canvas->width &&
              box.bottom <= labels->canvas->height && labels->count < SQ_MOST_LABELS;
  for (const sq_rectangle *t = labels->taken; free && t < labels->taken + labels->count; t++)
    free = box.left > t->right + gap || box.right < t->left - gap || box.top > t->bottom + gap ||
           box.bottom < t->top - gap;
  return free;
}

bool sq_place_label(sq_labels *labels, sq_label_style style, const double point[3],
                    const char *text) {
  const sq_canvas *canvas = labels->canvas;
  const double dot = style.dot * canvas->scale, gap = style.clearance * canvas->scale,
               space = dot + 4 * canvas->scale;
  double at[2];
  if (!sq_pixel_at(labels->lens, point, at))
    return false;
  const sq_rectangle mark = {at[0] - dot, at[1] - dot, at[0] + dot, at[1] + dot};
  if (!sq_has_room(labels, mark, gap))
    return false;
  /* The middle of the capitals is level with the point. */
  const double baseline = at[1] + 0.36 * style.type.size * canvas->scale;
  sq_rectangle box = sq_measure_text(canvas, style.type, at[0] + space, baseline, text);
  if (!sq_has_room(labels, sq_rectangle_round(box, mark), gap))
    box =
        sq_measure_text(canvas, style.type, at[0] - space - (box.right - box.left), baseline, text);
  if (!sq_has_room(labels, sq_rectangle_round(box, mark), gap))
    return false;
  if (dot > 0)
    sq_draw_dot(canvas, at, style.dot, style.type.colour);
  sq_draw_text(canvas, style.type, box.left, baseline, text);
  sq_reserve_space(labels, sq_rectangle_round(box, mark));
  return true;
}
