/* Tells volumes apart by their radials' times and cut order, since files are joined, split and
 * repeated in every way, and any one message may be wrong. */
#ifndef SQ_SPANS_H
#define SQ_SPANS_H

#include "reader/level2/messages.h"

/* The radial at one end of a span. */
typedef struct {
  int64_t time_ms;
  int cut, number;
  /* Its cut began and ended at these times, by the antenna's speed. */
  int64_t cut_start_ms, cut_end_ms;
} sq_span_end;

/* A span is radials of one volume: all of them, or any part. */
typedef struct {
  sq_span_end first, last;
  size_t count;
  bool opens_volume;     /* Its first radial says that it starts a volume. */
  bool disordered;       /* Its radials are repeated in the file, or out of order. */
  squall_fields scanned; /* Its first cut scanned these. */
  sq_station station;    /* Most of its radials say this. */
} sq_span;

enum { SQ_STRAY = -1 };

typedef struct {
  sq_span *spans; /* These are in order of site and then time. */
  size_t count;
  int32_t *span_of; /* Each radial has its span, or SQ_STRAY. */
  size_t redated;   /* This many radials had wrong times, which have been mended. */
  size_t strays;    /* This many radials with gates belong to no volume. */
} sq_spans;

/* Mends the times of `list`, and divides it. `spans` must be freed after a failure too. */
squall_status sq_find_spans(sq_radials *list, sq_spans *spans, squall_job *job);
void sq_spans_free(sq_spans *spans);

/* Whether `later`, which is of the same radar and starts no earlier, is of the same volume. */
bool sq_span_continues(const sq_span *earlier, const sq_span *later);
void sq_span_append(sq_span *earlier, const sq_span *later);

/* Returns how long the antenna took to go round. */
static inline int64_t sq_turn_ms(const sq_span_end *end) {
  return end->cut_end_ms - end->cut_start_ms;
}

#endif
