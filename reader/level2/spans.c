/* The radials of a file fall into runs, which are numbered in a row with no long pause. The long
 * runs are sorted by time and joined into spans. A short run then goes with the run beside it in
 * the file, or else it is a stray: a damaged message, or other bytes that look like a radial. */
#include "reader/level2/spans.h"

#include "reader/level2/clock.h"

#include <math.h>
#include <stdlib.h>

enum {
  SHORT_RUN = 10,
  SPEED_RADIALS = 120, /* The antenna's speed is measured over this many. */
  /* Allowed between two spans, besides the time that the missing radials took. Real antennas pause
   * for up to 5 s. */
  SLACK_MS = 30000,
  /* The slowest cuts of the clear-air patterns, and of all others (ICD 2620002, appendix C). */
  CLEAR_AIR_TURN_MS = 90000,
  STORM_TURN_MS = 35000
};

typedef struct {
  size_t first, count; /* These index the list. */
  sq_span span;
  int32_t joined; /* The run becomes part of this span. */
} run;

/* Describes the end at `radial`, from the radials of its cut that lie inwards of it, by `step`. */
static sq_span_end describe_end(const sq_level2_radial *radial, ptrdiff_t step, size_t count) {
  const sq_level2_radial *inner = radial;
  double turned_deg = 0;
  for (size_t i = 1; i < SQ_MIN(count, SPEED_RADIALS) && inner[step].polar.cut == radial->polar.cut;
       i++) {
    turned_deg += fabsf(remainderf(inner[step].polar.azimuth_deg - inner->polar.azimuth_deg, 360));
    inner += step;
  }
  const double took_ms = (double)llabs(inner->polar.time_ms - radial->polar.time_ms);
  const double turn_ms = turned_deg > 0 ? fmin(took_ms * 360 / turned_deg, CLEAR_AIR_TURN_MS) : 0;
  const double per_radial_ms = inner == radial ? 0 : took_ms / (double)((inner - radial) * step);
  const int64_t start_ms =
      radial->polar.time_ms - (int64_t)fmin(per_radial_ms * radial->number, turn_ms);
  return (sq_span_end){radial->polar.time_ms, radial->polar.cut, radial->number, start_ms,
                       start_ms + (int64_t)turn_ms};
}

/* The station that most radials state, by the majority vote of Boyer and Moore. Radials that give a
 * position outvote any number that give none. */
static sq_station elect_station(const sq_level2_radial *radials, size_t count) {
  const sq_station *leader = &radials->station;
  size_t lead = 0;
  for (size_t i = 0; i < count; i++) {
    const sq_station *s = &radials[i].station;
    if (s->placed < leader->placed)
      continue;
    if (lead == 0 || s->placed > leader->placed) {
      leader = s;
      lead = 0;
    }
    lead = sq_is_same_station(s, leader) ? lead + 1 : lead - 1;
  }
  return *leader;
}

static run describe_run(const sq_radials *list, size_t first, size_t count) {
  const sq_level2_radial *radials = list->radials + first;
  squall_fields scanned = 0;
  for (size_t i = 0; i < count && radials[i].polar.cut == radials->polar.cut; i++)
    scanned |= radials[i].polar.scanned;
  return (run){first,
               count,
               {describe_end(radials, 1, count), describe_end(radials + count - 1, -1, count),
                count, radials->opens_volume, false, scanned, elect_station(radials, count)},
               SQ_STRAY};
}

static bool is_clear_air_pattern(int vcp) {
  return vcp == 0 || vcp / 10 == 3; /* Those are 31, 32, 34 and 35, and perhaps an unknown one. */
}

bool sq_span_continues(const sq_span *earlier, const sq_span *later) {
  const sq_span_end *a = &earlier->last, *b = &later->first;
  if (later->opens_volume)
    return b->time_ms == earlier->first.time_ms;
  if (b->time_ms <= a->time_ms && b->cut <= a->cut) /* These are the same radials again. */
    return b->cut >= earlier->first.cut;
  if (b->cut < a->cut)
    return false;
  if (b->time_ms - a->time_ms <= SLACK_MS)
    return true;
  if (b->cut == a->cut)
    return b->number > a->number && llabs(b->cut_start_ms - a->cut_start_ms) <= SLACK_MS;
  const int64_t usual_ms =
      is_clear_air_pattern(earlier->station.vcp) ? CLEAR_AIR_TURN_MS : STORM_TURN_MS;
  const int64_t turn_ms = SQ_MAX(usual_ms, SQ_MAX(sq_turn_ms(a), sq_turn_ms(b)));
  return b->cut_start_ms - a->cut_end_ms <= SLACK_MS + (b->cut - a->cut - 1) * turn_ms;
}

void sq_span_append(sq_span *earlier, const sq_span *later) {
  const sq_span_end *a = &earlier->last, *b = &later->last;
  if (b->cut != a->cut ? b->cut > a->cut : b->time_ms >= a->time_ms)
    earlier->last = later->last;
  if (later->count > earlier->count)
    earlier->station = later->station;
  earlier->count += later->count;
}

static int by_site_and_time(const void *left, const void *right) {
  const run *a = *(const run *const *)left, *b = *(const run *const *)right;
  int order = strcmp(a->span.station.id, b->span.station.id);
  order = order ? order : SQ_ORDER(a->span.first.time_ms, b->span.first.time_ms);
  return order ? order : SQ_ORDER(a->first, b->first);
}

static void join_runs(run **sorted, size_t count, sq_spans *found) {
  qsort((void *)sorted, count, sizeof(run *), by_site_and_time);
  for (size_t i = 0; i < count; i++) {
    const sq_span *own = &sorted[i]->span;
    sq_span *last = found->count > 0 ? &found->spans[found->count - 1] : NULL;
    if (last && strcmp(last->station.id, own->station.id) == 0 && sq_span_continues(last, own)) {
      last->disordered |=
          sorted[i]->first < sorted[i - 1]->first ||
          (own->first.time_ms <= last->last.time_ms && own->first.number <= last->last.number) ||
          own->first.cut < last->last.cut;
      sq_span_append(last, own);
    } else {
      found->spans[found->count++] = *own;
    }
    sorted[i]->joined = (int32_t)found->count - 1;
  }
}

static bool is_near(const sq_span_end *a, const sq_span_end *b) {
  return llabs(a->time_ms - b->time_ms) <= SQ_LONGEST_PAUSE_MS;
}

/* A short run goes with a neighbour of its own cut, or else it opens the cut after the run before
 * it, unless that run's cut goes on afterwards. Either neighbour may be NULL. */
static int32_t find_home(const run *own, const run *before, const run *after) {
  const sq_span *span = &own->span;
  const bool follows = before && is_near(&before->span.last, &span->first);
  const bool leads = after && is_near(&span->last, &after->span.first);
  if (leads && span->last.cut == after->span.first.cut)
    return after->joined;
  const bool opens_cut = follows && span->first.cut == before->span.last.cut + 1 &&
                         span->first.number <= SHORT_RUN &&
                         !(leads && after->span.first.cut == before->span.last.cut);
  return opens_cut || (follows && span->first.cut == before->span.last.cut) ? before->joined
                                                                            : SQ_STRAY;
}

static void place_short_runs(run *runs, size_t count, size_t least, sq_spans *found) {
  const run *before = NULL, *after = runs, *end = runs + count;
  for (run *own = runs; own < end; own++) {
    while (after < end && (after <= own || after->count < least))
      after++;
    if (own->count < least)
      own->joined = find_home(own, before, after < end ? after : NULL);
    if (own->joined == SQ_STRAY)
      continue;
    before = own;
    /* A volume starts with its first radial, if that is dated within its cut. */
    sq_span *span = &found->spans[own->joined];
    const int64_t lead_ms = span->first.time_ms - own->span.first.time_ms;
    if (lead_ms > 0 && lead_ms <= SLACK_MS && own->span.first.cut == span->first.cut) {
      span->first.time_ms = own->span.first.time_ms;
      span->opens_volume |= own->span.opens_volume;
    }
  }
}

static squall_status list_runs(const sq_radials *list, run **runs, size_t *count, squall_job *job) {
  const sq_level2_radial *radials = list->radials;
  size_t capacity = 0;
  for (size_t first = 0, end; first < list->count; first = end) {
    for (end = first + 1;
         end < list->count && sq_extends_row(&radials[first], &radials[end]) &&
         llabs(radials[end].polar.time_ms - radials[end - 1].polar.time_ms) <= SQ_LONGEST_PAUSE_MS;)
      end++;
    if (!SQ_RESERVE(*runs, capacity, *count + 1))
      return SQ_NO_MEMORY(job);
    (*runs)[(*count)++] = describe_run(list, first, end - first);
  }
  return SQUALL_OK;
}

static void divide(const sq_radials *list, run *runs, size_t count, run **sorted, sq_spans *found) {
  size_t longest = 0, long_count = 0;
  for (size_t i = 0; i < count; i++)
    longest = SQ_MAX(longest, runs[i].count);
  const size_t least = SQ_MIN(longest, SHORT_RUN);
  for (size_t i = 0; i < count; i++)
    if (runs[i].count >= least)
      sorted[long_count++] = &runs[i];
  join_runs(sorted, long_count, found);
  place_short_runs(runs, count, least, found);
  for (const run *own = runs; own < runs + count; own++)
    for (size_t i = own->first; i < own->first + own->count; i++) {
      found->span_of[i] = own->joined;
      found->strays += own->joined == SQ_STRAY && list->radials[i].polar.scanned;
    }
}

squall_status sq_find_spans(sq_radials *list, sq_spans *spans, squall_job *job) {
  *spans = (sq_spans){.redated = sq_mend_times(list->radials, list->count)};
  run *runs = NULL;
  size_t count = 0;
  squall_status status = list_runs(list, &runs, &count, job);
  run **sorted = (run **)calloc(count + 1, sizeof(run *));
  spans->spans = calloc(count + 1, sizeof *spans->spans);
  spans->span_of = calloc(list->count + 1, sizeof *spans->span_of);
  if (status == SQUALL_OK && !(sorted && spans->spans && spans->span_of))
    status = SQ_NO_MEMORY(job);
  if (status == SQUALL_OK && runs)
    divide(list, runs, count, sorted, spans);
  free((void *)sorted);
  free(runs);
  return status;
}

void sq_spans_free(sq_spans *spans) {
  free(spans->spans);
  free(spans->span_of);
  *spans = (sq_spans){0};
}
