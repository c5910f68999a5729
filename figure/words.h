/* The words of a caption. */
#ifndef SQ_WORDS_H
#define SQ_WORDS_H

#include "figure/figure.h"

/* Any of these may be empty. */
typedef struct {
  char title[160]; /* This names the radars and the field. */
  char time[80];
  char notice[160]; /* This says why the picture shows less than a storm. */
  char note[320];   /* This says how to read the picture. */
} sq_caption_words;

#ifdef __cplusplus
extern "C" {
#endif

sq_caption_words sq_words_for(const sq_subject *subject);

/* Draws them as sq_draw_caption does. It is defined in caption.c. */
void sq_draw_words(const sq_sheet *sheet, const sq_caption_words *words);

typedef struct {
  char text[80];
} sq_phrase;

/* Gives a time such as "3 May 1999, 23:56:21 UTC", or a span if the two differ. */
sq_phrase sq_time_in_words(int64_t first_ms, int64_t last_ms);

/* Gives a latitude and a longitude such as "35.333° N, 97.278° W". */
sq_phrase sq_place_in_words(const double place[2]);

#ifdef __cplusplus
}
#endif

#endif
