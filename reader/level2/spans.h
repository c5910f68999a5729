/* Tells volumes apart by their radials' times and cut order, since files are joined, split and
 * repeated in every way, and any one message may be wrong. */
#ifndef SQ_SPANS_H
#define SQ_SPANS_H

#include "reader/level2/messages.h"

/* The radial at one end of a span. */
typedef struct {
  int64_t time_ms;
  int cut, number;
  int64_t cut_start_ms, cut_end_ms; /* when its cut began and ended, by the antenna's speed */
} sq_span_end;

/* Radials of one volume: all of them, or any part. */
typedef struct {
  sq_span_end first, last;
  size_t count;
  bool opens_volume;     /* its first radial says that it starts a volume */
  bool disordered;       /* its radials are repeated in the file, or out of order */
  squall_fields scanned; /* by its first cut */
  sq_station station;    /* what most of its radials say */
} sq_span;

enum { SQ_STRAY = -1 };

typedef struct {
  sq_span *spans; /* in order of site and then time */
  size_t count;
  int32_t *span_of; /* for each radial, its span or SQ_STRAY */
  size_t redated;   /* radials whose times were wrong, and have been mended */
  size_t strays;    /* radials with gates that belong to no volume */
} sq_spans;

/* Mends the times of `list`, and divides it. `spans` must be freed after a failure too. */
squall_status sq_find_spans(sq_radials *list, sq_spans *spans, squall_job *job);
void sq_spans_free(sq_spans *spans);

/* Whether `later`, which is of the same radar and starts no earlier, is of the same volume. */
bool sq_span_continues(const sq_span *earlier, const sq_span *later);
void sq_span_append(sq_span *earlier, const sq_span *later);

/* How long the antenna took to go round. */
static inline int64_t sq_turn_ms(const sq_span_end *end) {
  return end->cut_end_ms - end->cut_start_ms;
}

#endif
