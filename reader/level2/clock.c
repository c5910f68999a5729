/* Radials that are numbered in a row were scanned in a row, so their times cannot jump. Where they
 * do, the longest steady stretch is believed, and the others are compared with it, working
 * outwards. A jump that is no fault of the clock is left, since two volumes can be spliced at any
 * chunk. */
#include "reader/level2/clock.h"

#include <stdlib.h>

enum {
  /* A TDWR gives whole seconds, and the antenna takes up to 5 s to reach its next tilt. */
  RADIAL_GAP_MS = 5000,
  CUT_GAP_MS = 30000,
  CHUNK_RADIALS = 120
};

/* A walk along radials that are numbered in a row, forwards or backwards. */
typedef struct {
  sq_level2_radial *end; /* The walk ends at this radial. */
  ptrdiff_t step;        /* This is 1 or -1. */
  double ms_per_radial;
} walk;

static bool is_steady(const sq_level2_radial *a, const sq_level2_radial *b) {
  return llabs(b->polar.time_ms - a->polar.time_ms) <=
         (a->polar.cut == b->polar.cut ? RADIAL_GAP_MS : CUT_GAP_MS);
}

static sq_level2_radial *end_of_stretch(const walk *w, sq_level2_radial *radial) {
  while (radial != w->end && is_steady(radial, radial + w->step))
    radial += w->step;
  return radial;
}

/* Whether the clock was wrong from `first` to `last`: by whole days, by more than any two volumes
 * of one file lie apart, or for a while after which it is right again. */
static bool is_clock_fault(const walk *w, const sq_level2_radial *first,
                           const sq_level2_radial *last) {
  const int64_t jump_ms = first->polar.time_ms - first[-w->step].polar.time_ms;
  const int64_t days = (llabs(jump_ms) + SQ_DAY_MS / 2) / SQ_DAY_MS;
  return (days > 0 && llabs(llabs(jump_ms) - days * SQ_DAY_MS) <= CUT_GAP_MS) || days > 366 ||
         (last != w->end &&
          llabs(last[w->step].polar.time_ms - last->polar.time_ms + jump_ms) <= CUT_GAP_MS);
}

/* `trusted` is the end of the stretch that is believed. Returns how many radials were mended. */
static size_t mend_outwards(const walk *w, sq_level2_radial *trusted) {
  size_t mended = 0;
  while (trusted != w->end) {
    sq_level2_radial *first = trusted + w->step, *last = end_of_stretch(w, first);
    const ptrdiff_t count = (last - trusted) * w->step;
    const int64_t shift_ms = trusted->polar.time_ms +
                             (int64_t)((double)w->step * w->ms_per_radial) - first->polar.time_ms;
    const bool few = count < CHUNK_RADIALS, stopped = first->polar.time_ms == last->polar.time_ms;
    if (!is_steady(trusted, first) && (few || is_clock_fault(w, first, last))) {
      for (ptrdiff_t i = 0; i < count; i++) {
        sq_level2_radial *radial = first + i * w->step;
        const double elapsed_ms = (double)((i + 1) * w->step) * w->ms_per_radial;
        const int64_t time_ms = stopped ? trusted->polar.time_ms + (int64_t)elapsed_ms
                                        : radial->polar.time_ms + shift_ms;
        radial->polar.time_ms = SQ_MAX(time_ms, 0);
      }
      mended += (size_t)count;
    }
    trusted = last;
  }
  return mended;
}

static size_t mend_row(sq_level2_radial *first, sq_level2_radial *last) {
  walk forwards = {last, 1, 0};
  sq_level2_radial *best[2] = {first, first};
  for (sq_level2_radial *start = first, *end; start <= last; start = end + 1) {
    end = end_of_stretch(&forwards, start);
    if (end - start > best[1] - best[0]) {
      best[0] = start;
      best[1] = end;
    }
  }
  if (best[0] == best[1])
    return 0;
  forwards.ms_per_radial =
      (double)(best[1]->polar.time_ms - best[0]->polar.time_ms) / (double)(best[1] - best[0]);
  return mend_outwards(&forwards, best[1]) +
         mend_outwards(&(walk){first, -1, forwards.ms_per_radial}, best[0]);
}

size_t sq_mend_times(sq_level2_radial *radials, size_t count) {
  size_t mended = 0;
  for (size_t first = 0, last; first < count; first = last + 1) {
    for (last = first; last + 1 < count && sq_extends_row(&radials[first], &radials[last + 1]);)
      last++;
    mended += mend_row(&radials[first], &radials[last]);
  }
  return mended;
}
