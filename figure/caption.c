/* Lays out the words of a caption. */
#include "figure/canvas.h"

#include "base/base.h"
#include "figure/words.h"

typedef struct {
  sq_type type;
  double baseline;
  const char *text;
} line;

/* Draws lines at the left margin on one plate. One that would pass `right` gets smaller type. */
static void draw_lines(const sq_canvas *canvas, line *lines, int count, double right,
                       double margin) {
  const double x = SQ_MARGIN * canvas->scale;
  sq_rectangle all = {x, lines->baseline, x, lines->baseline};
  for (line *l = lines; l < lines + count; l++) {
    const double width = sq_measure_text(canvas, l->type, 0, 0, l->text).right;
    l->type.size *= SQ_CLAMP((right - x) / (width + 1), 0.1, 1);
    all = sq_rectangle_round(all, sq_measure_text(canvas, l->type, x, l->baseline, l->text));
  }
  sq_draw_plate(canvas, all, margin);
  for (const line *l = lines; l < lines + count; l++)
    sq_draw_text(canvas, l->type, x, l->baseline, l->text);
}

void sq_caption_strips(const sq_sheet *sheet, int rows[2]) {
  rows[0] = (int)(SQ_NOTE_HEIGHT * sq_scale_of(sheet)) + 1;
  rows[1] = sheet->whole[1] - (int)(SQ_HEADING_HEIGHT * sq_scale_of(sheet)) - 1;
}

void sq_draw_words(const sq_sheet *sheet, const sq_caption_words *words) {
  sq_canvas canvas = sq_canvas_open(sheet);
  const sq_theme *theme = canvas.theme;
  const double s = canvas.scale;
  line heading[] = {{{22, true, theme->text}, (SQ_MARGIN + 18) * s, words->title},
                    {{16, false, theme->text}, (SQ_MARGIN + 42) * s, words->time},
                    {{15, true, theme->text}, (SQ_MARGIN + 68) * s, words->notice}};
  draw_lines(&canvas, heading, *words->notice ? 3 : 2, canvas.width * SQ_HEADING_WIDTH - 8 * s, 8);
  line note = {{11.5, false, theme->quiet_text}, canvas.height - 13 * s, words->note};
  draw_lines(&canvas, &note, 1, canvas.width - SQ_MARGIN * s, 4);
  sq_canvas_close(&canvas);
}

void sq_draw_caption(const sq_sheet *sheet, const sq_subject *subject) {
  const sq_caption_words words = sq_words_for(subject);
  if (subject->parts & SQ_PART_CAPTION)
    sq_draw_words(sheet, &words);
}
