/* As in SCIT (Johnson et al. 1998), each track is carried on by its motion and takes the cell that
 * fits it best. A track that finds none coasts, and may find its cell again: after a step in which
 * that was too weak, or once it has passed through another. */
#include "cell/link.h"

#include "cell/steering.h"
#include "motion/match.h"

#include <stdlib.h>

/* A cell may miss its forecast by this much, by half its radius, and by what that speed adds. */
#define MISS_KM 4.0
#define MISS_M_S 8.0

/* A lost track coasts for one scan more, and one that crosses another for longer. */
enum { COAST_MS = 11 * 60000, CROSSING_MS = 40 * 60000 };

/* Two cells that meet at this speed are crossing. Slower ones merge. */
#define CROSSING_M_S 15.0

/* A track's own motion counts as much as the steering motion once it is this old. */
#define YOUNG_S 120.0

/* A new cell this near to the edge of an old one has split from it, and a lost one has merged. */
#define TOUCHING_KM 3.0

/* A track that may go on. */
typedef struct {
  int track;
  const sq_cell *last;   /* This is its latest cell. */
  const sq_cell *anchor; /* This is its latest that was not shared. */
  double steering_m_s[2], m_s[2];
  bool crossing, linked;
} runner;

typedef struct {
  size_t runner;
  sq_cell *cell;
  double cost;
} candidate;

typedef struct {
  sq_tracks *tracks;
  runner *runners;
  size_t count, capacity;
  sq_cell *cells, *end; /* These are of the step that is being linked. */
  int64_t previous_ms;
} linking;

static double seconds_since(const sq_cell *earlier, const sq_cell *later) {
  return (double)(later->time_ms - earlier->time_ms) / 1000;
}

/* Returns how far a cell is from where a runner is forecast to be. */
static double miss_km(const runner *r, const sq_cell *cell) {
  double km[2];
  sq_offset_from_cell(r->anchor, cell->latitude_deg, cell->longitude_deg, km);
  const double seconds = seconds_since(r->anchor, cell);
  return hypot(km[0] - r->m_s[0] * seconds / 1000, km[1] - r->m_s[1] * seconds / 1000);
}

static bool add_cell(sq_tracks *tracks, int number, sq_cell *cell) {
  sq_track *track = &tracks->tracks[number - 1];
  if (!SQ_RESERVE(track->cells, track->capacity, track->count + 1))
    return false;
  track->cells[track->count++] = (size_t)(cell - tracks->all.cells);
  track->max_dbz = fmax(track->max_dbz, cell->max_dbz);
  track->core_top_km = fmax(track->core_top_km, cell->core_top_km);
  tracks->max_dbz = fmax(tracks->max_dbz, cell->max_dbz);
  track->merged_into = 0;
  cell->track = number;
  return true;
}

/* Drops the runners that have coasted too long, and gives the rest their motion. */
static bool forecast(linking *l) {
  size_t earlier_count, kept = 0;
  const sq_cell *earlier = sq_cells_at(l->tracks, l->previous_ms, &earlier_count);
  double(*steering)[2] = calloc(earlier_count + 1, sizeof *steering);
  const bool near = earlier && l->cells->time_ms - l->previous_ms <= SQ_LONGEST_GAP_MS;
  const bool done = steering && (!near || sq_find_steering(earlier, earlier_count, l->cells,
                                                           (size_t)(l->end - l->cells), steering));
  for (runner *r = l->runners; done && near && r < l->runners + l->count; r++) {
    if (r->last->time_ms == l->previous_ms)
      memcpy(r->steering_m_s, steering[r->last - earlier], sizeof r->steering_m_s);
    else if (l->cells->time_ms - r->last->time_ms > (r->crossing ? CROSSING_MS : COAST_MS))
      continue;
    const sq_track_point own = sq_track_at(l->tracks, r->track, r->anchor->time_ms);
    const double age =
        pow(seconds_since(sq_cell_of(l->tracks, r->track, 0), r->anchor) / YOUNG_S, 2);
    for (int axis = 0; axis < 2; axis++)
      r->m_s[axis] = isnan(own.m_s[axis])
                         ? r->steering_m_s[axis]
                         : (age * own.m_s[axis] + r->steering_m_s[axis]) / (age + 1);
    r->linked = false;
    l->runners[kept++] = *r;
  }
  l->count = kept;
  free(steering);
  return done;
}

/* Returns the cost of a link, which is infinite if it cannot be. A new track may also go against
 * the steering motion, to a cell that is much like its own, if nothing better wants either. */
static double cost_of(const linking *l, const runner *r, const sq_cell *cell) {
  const double seconds = seconds_since(r->anchor, cell), unlikeness = sq_unlikeness(r->last, cell);
  const double allowed_km = MISS_KM + fmax(r->last->radius_km, cell->radius_km) / 2 +
                            MISS_M_S * fmin(seconds, 600) / 1000;
  const double miss = miss_km(r, cell) / allowed_km;
  const bool coasting = r->last->time_ms != l->previous_ms;
  if (miss <= 1)
    return miss * miss + unlikeness + (coasting && !r->crossing ? 0.5 : 0);
  const double moved_km = miss_km(&(runner){.anchor = r->anchor}, cell);
  return !coasting && l->tracks->tracks[r->track - 1].count == 1 && unlikeness < 0.05 &&
                 moved_km <= SQ_FASTEST_M_S * seconds / 1000
             ? 100 + moved_km
             : INFINITY;
}

static int cheapest_first(const void *left, const void *right) {
  const candidate *a = left, *b = right;
  return a->cost != b->cost       ? SQ_ORDER(a->cost, b->cost)
         : a->runner != b->runner ? SQ_ORDER(a->runner, b->runner)
                                  : SQ_ORDER(a->cell, b->cell);
}

static bool link_runners(linking *l) {
  candidate *candidates = NULL;
  size_t count = 0, capacity = 0;
  bool done = true;
  for (size_t i = 0; i < l->count; i++)
    for (sq_cell *cell = l->cells; done && cell < l->end; cell++) {
      /* No cell goes two degrees while its track coasts. */
      const bool near = fabs(cell->latitude_deg - l->runners[i].last->latitude_deg) < 2;
      const double cost = near ? cost_of(l, &l->runners[i], cell) : INFINITY;
      if (cost < INFINITY && (done = SQ_RESERVE(candidates, capacity, count + 1)))
        candidates[count++] = (candidate){i, cell, cost};
    }
  if (count > 0)
    qsort(candidates, count, sizeof *candidates, cheapest_first);
  for (size_t i = 0; done && i < count; i++) {
    runner *r = &l->runners[candidates[i].runner];
    if (!r->linked && candidates[i].cell->track == 0) {
      done = add_cell(l->tracks, r->track, candidates[i].cell);
      r->linked = true;
    }
  }
  free(candidates);
  return done;
}

static const sq_cell *newest_cell(const linking *l, const runner *r) {
  return sq_cell_of(l->tracks, r->track, l->tracks->tracks[r->track - 1].count - 1);
}

/* Looks for the cell that a lost runner has run into. */
static void find_host(linking *l, runner *lost) {
  const runner *host = NULL;
  double least_km = TOUCHING_KM;
  for (const runner *r = l->runners; r < l->runners + l->count; r++) {
    const double km =
        r->linked ? miss_km(lost, newest_cell(l, r)) - newest_cell(l, r)->radius_km : INFINITY;
    host = km < least_km ? r : host;
    least_km = fmin(least_km, km);
  }
  if (!host)
    return;
  if (lost->last->time_ms == l->previous_ms) {
    l->tracks->tracks[lost->track - 1].merged_into = host->track;
    lost->crossing =
        hypot(lost->m_s[0] - host->m_s[0], lost->m_s[1] - host->m_s[1]) >= CROSSING_M_S &&
        sq_unlikeness(lost->last, host->last) < 0.5;
  }
  l->cells[newest_cell(l, host) - l->cells].shared |= lost->crossing;
}

/* Begins a track with a cell, which may have split from one of the first `old` runners. */
static bool begin_track(linking *l, size_t old, sq_cell *cell) {
  sq_tracks *tracks = l->tracks;
  if (!SQ_RESERVE(tracks->tracks, tracks->capacity, tracks->count + 1) ||
      !SQ_RESERVE(l->runners, l->capacity, l->count + 1))
    return false;
  sq_track *track = &tracks->tracks[tracks->count++];
  *track = (sq_track){0};
  double least_km = TOUCHING_KM;
  for (const runner *r = l->runners; r < l->runners + old; r++) {
    const double km =
        r->last->time_ms == l->previous_ms ? miss_km(r, cell) - r->last->radius_km : INFINITY;
    track->split_from = km < least_km ? r->track : track->split_from;
    least_km = fmin(least_km, km);
  }
  l->runners[l->count++] = (runner){(int)tracks->count, cell, cell, .linked = true};
  return add_cell(tracks, (int)tracks->count, cell);
}

static bool link_step(linking *l) {
  if (!forecast(l) || !link_runners(l))
    return false;
  const size_t old = l->count;
  for (size_t i = 0; i < old; i++)
    if (!l->runners[i].linked)
      find_host(l, &l->runners[i]);
  for (sq_cell *cell = l->cells; cell < l->end; cell++)
    if (cell->track == 0 && !begin_track(l, old, cell))
      return false;
  for (runner *r = l->runners; r < l->runners + old; r++) {
    r->last = newest_cell(l, r);
    r->anchor = r->last->shared ? r->anchor : r->last;
    r->crossing &= !r->linked;
  }
  l->previous_ms = l->cells->time_ms;
  return true;
}

/* Gives a cell the mean motion of the measured tracks near it, by the inverse square of their
 * distance. */
static void borrow_motion(const sq_tracks *tracks, sq_cell *cell, const bool *measured) {
  size_t count;
  const sq_cell *others = sq_cells_at(tracks, cell->time_ms, &count);
  double total = 0, sums[2] = {0};
  for (size_t i = 0; i < count; i++) {
    double km[2];
    sq_offset_from_cell(cell, others[i].latitude_deg, others[i].longitude_deg, km);
    if (!measured[others[i].track - 1] || hypot(km[0], km[1]) > 200)
      continue;
    const double weight = 1 / (km[0] * km[0] + km[1] * km[1] + 30 * 30);
    total += weight;
    for (int axis = 0; axis < 2; axis++)
      sums[axis] += weight * others[i].m_s[axis];
  }
  for (int axis = 0; total > 0 && axis < 2; axis++)
    cell->m_s[axis] = sums[axis] / total;
}

static bool set_motions(sq_tracks *tracks) {
  sq_cell *cells = tracks->all.cells;
  bool *measured = calloc(tracks->count + 1, sizeof *measured);
  if (!measured)
    return false;
  for (size_t i = 0; i < tracks->all.count; i++) {
    const sq_track_point point = sq_track_at(tracks, cells[i].track, cells[i].time_ms);
    memcpy(cells[i].m_s, point.m_s, sizeof point.m_s);
    measured[cells[i].track - 1] = !isnan(point.m_s[0]);
  }
  for (size_t i = 0; i < tracks->all.count; i++)
    if (!measured[cells[i].track - 1])
      borrow_motion(tracks, &cells[i], measured);
  free(measured);
  return true;
}

/* Moves each cell back from where it was measured to where it was at its time. */
static void undo_delays(sq_cells *all) {
  for (size_t i = 0; i < all->count; i++) {
    sq_cell *cell = &all->cells[i];
    if (isnan(cell->m_s[0]))
      continue;
    const double km[2] = {-cell->m_s[0] * cell->delay_s / 1000,
                          -cell->m_s[1] * cell->delay_s / 1000};
    sq_place_from_cell(cell, km, &cell->latitude_deg, &cell->longitude_deg);
    cell->delay_s = 0;
  }
}

squall_status sq_link_cells(sq_tracks *tracks, squall_job *job) {
  linking l = {tracks, .previous_ms = -1};
  bool done = true;
  for (size_t first = 0, count; done && first < tracks->all.count; first += count) {
    l.cells = tracks->all.cells + first;
    sq_cells_at(tracks, l.cells->time_ms, &count);
    l.end = l.cells + count;
    done = link_step(&l);
  }
  free(l.runners);
  done = done && set_motions(tracks);
  undo_delays(&tracks->all);
  return done && set_motions(tracks) ? SQUALL_OK : SQ_NO_MEMORY(job);
}
