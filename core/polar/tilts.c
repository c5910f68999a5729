/* Groups the sweeps of a volume into visits. */
#include "polar/tilts.h"

#include "polar/polar.h"

#include <stdlib.h>

static int compare_visits(const void *left, const void *right) {
  const sq_visit *a = left, *b = right;
  return a->elevation_deg != b->elevation_deg ? SQ_ORDER(a->elevation_deg, b->elevation_deg)
                                              : SQ_ORDER(a->first_sweep, b->first_sweep);
}

int sq_list_visits(const squall_volume *volume, sq_visit visits[SQ_MOST_VISITS]) {
  int count = 0;
  for (int i = 0; i < volume->info.sweep_count && count < SQ_MOST_VISITS; i++) {
    const sq_sweep *sweep = &volume->sweeps[i];
    if (sweep->visit != i || !sq_is_tilt(sweep))
      continue;
    visits[count] = (sq_visit){sq_tilt_deg(volume, i), sweep->info.time_ms, 0, i};
    for (int k = 0; k < count; k++)
      visits[count].repeat += volume->sweeps[visits[k].first_sweep].tilt == sweep->tilt;
    count++;
  }
  qsort(visits, (size_t)count, sizeof *visits, compare_visits);
  return count;
}

static int sweep_with(const squall_volume *volume, const sq_visit *visit, squall_field field) {
  for (int i = visit->first_sweep;
       i < volume->info.sweep_count && volume->sweeps[i].visit == visit->first_sweep; i++)
    if (volume->sweeps[i].info.fields & 1U << field)
      return i;
  return -1;
}

int sq_choose_sweep(const squall_volume *volume, squall_field field, double elevation_deg,
                    int repeat) {
  sq_visit visits[SQ_MOST_VISITS];
  const int count = sq_list_visits(volume, visits);
  int best = -1;
  double least_deg = INFINITY;
  for (const sq_visit *v = visits; v < visits + count; v++) {
    const int sweep = sweep_with(volume, v, field);
    const double off_deg = fabs(v->elevation_deg - elevation_deg);
    if (sweep >= 0 &&
        (off_deg < least_deg || (off_deg == least_deg && v->repeat > 0 && v->repeat <= repeat))) {
      best = sweep;
      least_deg = off_deg;
    }
  }
  return best;
}
