/* Links the couplets of the tilts into columns, and keeps those that are deep and strong enough. */
#include "storm/couplets.h"
#include "storm/sweep_array.h"

#include <stdlib.h>

#define LEAST_DEPTH_M 2000
#define HIGHEST_BASE_M 5000 /* above the radar */
#define LEAST_STRENGTH_M_S 14
#define SAME_PLACE_M 5000

typedef struct {
  const squall_volume *volume;
  int *sweeps; /* the first at each tilt, upward */
  int count;
  sq_couplets *tilts;
} linking;

static squall_status tilt_task(void *context, size_t tilt, int thread, squall_job *job) {
  (void)thread;
  const linking *l = context;
  return sq_find_couplets(l->volume, l->sweeps[tilt], &l->tilts[tilt], job);
}

/* A storm leans, and moves while the antenna climbs. */
static sq_couplet *next_above(sq_couplets *tilt, const sq_couplet *from) {
  sq_couplet *best = NULL;
  for (sq_couplet *c = tilt->couplets; !best && c < tilt->couplets + tilt->count; c++) {
    const double rise_m = c->ring.height_m - from->ring.height_m;
    if (!c->taken && rise_m < 4500 &&
        hypot(c->east_m - from->east_m, c->north_m - from->north_m) < 3000 + 0.8 * rise_m)
      best = c;
  }
  return best;
}

/* One tilt may be missing between two rings. */
static squall_mesocyclone climb(const linking *l, int tilt, sq_couplet *from) {
  squall_mesocyclone m = {l->volume->info.site, from->time_ms, .ring_count = 0};
  while (from && m.ring_count < SQUALL_MOST_RINGS) {
    from->taken = true;
    if (m.ring_count > 0 && from->ring.rotation_m_s > m.rings[m.strongest].rotation_m_s)
      m.strongest = m.ring_count;
    m.rings[m.ring_count++] = from->ring;
    sq_couplet *next = NULL;
    for (const int last = SQ_MIN(tilt + 2, l->count - 1); !next && tilt < last;)
      next = next_above(&l->tilts[++tilt], from);
    from = next;
  }
  return m;
}

static double strength_of(const squall_mesocyclone *m) {
  return m->rings[m->strongest].rotation_m_s;
}

static bool qualifies(const squall_mesocyclone *m) {
  return m->rings[m->ring_count - 1].height_m - m->rings->height_m >= LEAST_DEPTH_M &&
         m->rings->height_m - m->site.height_m <= HIGHEST_BASE_M &&
         strength_of(m) >= LEAST_STRENGTH_M_S;
}

static int strongest_first(const void *left, const void *right) {
  const squall_mesocyclone *a = left, *b = right;
  return strength_of(a) != strength_of(b)
             ? SQ_ORDER(strength_of(b), strength_of(a))
             : SQ_ORDER(a->rings->longitude_deg, b->rings->longitude_deg);
}

static bool is_same(const squall_mesocyclone *a, const squall_mesocyclone *b) {
  double offset[2];
  if (fabs(a->rings->latitude_deg - b->rings->latitude_deg) > 1)
    return false;
  sq_offset_to((sq_place){a->rings->latitude_deg, a->rings->longitude_deg},
               (sq_place){b->rings->latitude_deg, b->rings->longitude_deg}, offset);
  return hypot(offset[0], offset[1]) < SAME_PLACE_M;
}

static void sort_and_thin(squall_mesocyclone *list, int *count) {
  qsort(list, (size_t)*count, sizeof *list, strongest_first);
  int kept = 0;
  for (int i = 0; i < *count; i++) {
    int other = 0;
    while (other < kept && !is_same(&list[other], &list[i]))
      other++;
    if (other == kept)
      list[kept++] = list[i];
  }
  *count = kept;
}

static squall_status link_tilts(linking *l, squall_mesocyclone **list, int *count,
                                squall_job *job) {
  const int all = sq_sweeps_upward(l->volume, SQUALL_AZIMUTHAL_SHEAR, l->sweeps);
  for (int i = 0; i < all; i++)
    if (!l->volume->sweeps[l->sweeps[i]].info.repeat)
      l->sweeps[l->count++] = l->sweeps[i];
  SQ_TRY(sq_parallel(job, "Finding rotation", (size_t)l->count, tilt_task, l));
  size_t capacity = (size_t)*count;
  for (int tilt = 0; tilt < l->count; tilt++)
    for (sq_couplet *c = l->tilts[tilt].couplets;
         c < l->tilts[tilt].couplets + l->tilts[tilt].count; c++) {
      if (c->taken)
        continue;
      const squall_mesocyclone m = climb(l, tilt, c);
      if (!qualifies(&m))
        continue;
      if (!SQ_RESERVE(*list, capacity, (size_t)*count + 1))
        return SQ_NO_MEMORY(job);
      (*list)[(*count)++] = m;
    }
  if (*count > 1)
    sort_and_thin(*list, count);
  return SQUALL_OK;
}

squall_status squall_find_mesocyclones(const squall_volume *volume, squall_mesocyclone **list,
                                       int *count, squall_job *job) {
  if (isnan(volume->info.site.latitude_deg))
    return SQ_FAIL(job, SQUALL_NO_SITE, "%s: this file names no radar site.", volume->name);
  if (SQUALL_MESOCYCLONE_FIELDS & ~volume->info.fields) {
    sq_warn(job, "%s: it lacks velocity or reflectivity, so no mesocyclone can be found in it.",
            volume->name);
    return SQUALL_OK;
  }
  const size_t sweeps = (size_t)volume->info.sweep_count;
  linking l = {volume, calloc(sweeps, sizeof *l.sweeps), 0, calloc(sweeps, sizeof *l.tilts)};
  squall_status status = l.sweeps && l.tilts ? link_tilts(&l, list, count, job) : SQ_NO_MEMORY(job);
  free(l.sweeps);
  free(l.tilts);
  return status;
}

void squall_ring_outline(const squall_ring *ring, const squall_frame *frame, int count,
                         double *points) {
  for (int i = 0; i < count; i++, points += 3) {
    const sq_place place = sq_travel((sq_place){ring->latitude_deg, ring->longitude_deg},
                                     360.0 * i / count, fmax(ring->diameter_m, 1000) / 2);
    squall_frame_place(frame, place.latitude_deg, place.longitude_deg, ring->height_m, points);
  }
}
