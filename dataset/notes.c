/* Collects warnings across threads. Neighbouring steps read the same files, and would repeat them.
 */
#include "dataset/dataset.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_NOTES = 10000 };

void sq_note(sq_notes *notes, const char *format, ...) {
  char text[sizeof((squall_job){0}.message)];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  pthread_mutex_lock(&notes->lock);
  /* It is better to repeat a warning than to grow without end. */
  if (notes->given == notes->count && notes->count >= MAX_NOTES) {
    while (notes->count > 0)
      free(notes->texts[--notes->count]);
    notes->given = 0;
  }
  size_t i = 0;
  while (i < notes->count && strcmp(notes->texts[i], text) != 0)
    i++;
  if (i == notes->count && SQ_RESERVE(notes->texts, notes->capacity, i + 1)) {
    notes->texts[i] = strdup(text);
    notes->count += notes->texts[i] != NULL;
  }
  pthread_mutex_unlock(&notes->lock);
}

static int alphabetically(const void *a, const void *b) {
  return strcmp(*(char *const *)a, *(char *const *)b);
}

void sq_notes_give(sq_notes *notes, squall_job *job) {
  pthread_mutex_lock(&notes->lock);
  if (notes->given < notes->count) /* Sorting gives one order, however the threads ran. */
    qsort(notes->texts + notes->given, notes->count - notes->given, sizeof *notes->texts,
          alphabetically);
  while (notes->given < notes->count)
    sq_warn(job, "%s", notes->texts[notes->given++]);
  pthread_mutex_unlock(&notes->lock);
}

void sq_notes_free(sq_notes *notes) {
  for (size_t i = 0; i < notes->count; i++)
    free(notes->texts[i]);
  free(notes->texts);
  pthread_mutex_destroy(&notes->lock);
}
