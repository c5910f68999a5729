/* The radars of a live store's newest steps, kept so that one new scan means one reading. */
#ifndef SQ_RECALL_H
#define SQ_RECALL_H

#include "mosaic/radar.h"

/* What reading one site for one step gave. */
typedef struct {
  uint64_t recipe;
  sq_radar *radars[SQUALL_FIELD_COUNT];
  bool done, stale, failed;
  int warnings;
  char first_warning[400]; /* or the cause of its failure */
} sq_reading;

/* Starts zeroed. */
typedef struct sq_recall {
  struct sq_recalled {
    int64_t time_ms;
    sq_reading *readings;
    size_t count;
  } steps[2];
} sq_recall;

/* Of two places that hold these times, the one for a step: its own, or else the older. */
static inline int sq_place_for(int64_t time_ms, int64_t first_ms, int64_t second_ms) {
  return first_ms != time_ms && (second_ms == time_ms || second_ms < first_ms);
}

/* Fills a reading that has a recipe with shares of one that is kept, if there is one. */
void sq_recall_find(const sq_recall *recall, sq_reading *reading);
/* Keeps shares of a step's readings, unless two later steps are kept. */
void sq_recall_keep(sq_recall *recall, int64_t time_ms, const sq_reading *readings, size_t count);
void sq_recall_free(sq_recall *recall);

#endif
