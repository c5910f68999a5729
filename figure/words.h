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
extern "C"
#endif
    sq_caption_words
    sq_words_for(const sq_subject *subject);

#endif
