/* Decides which of a radar's files make one volume.
 *
 * Files that state one nominal time, or that start together, do. Files of one sweep each go on
 * until an angle comes again. The volume then ends where the antenna made its longest way back. */
#include "reader/hdf/part.h"

#include <stdlib.h>

enum { SAME_START_MS = 2000, LONGEST_PAUSE_MS = 5 * 60000, LONGEST_VOLUME_MS = 15 * 60000 };
#define SAME_ANGLE_DEG 0.05F

static float angle_between(const sq_entry *a, const sq_entry *b) {
  return fabsf(sq_hdf_part_of(&a->part).fixed_angle_deg - sq_hdf_part_of(&b->part).fixed_angle_deg);
}

static bool belong_together(const sq_entry *a, const sq_entry *b) {
  const int64_t nominal_ms = sq_hdf_part_of(&a->part).nominal_ms;
  return llabs(a->part.first_ms - b->part.first_ms) <= SAME_START_MS ||
         (nominal_ms != 0 && nominal_ms == sq_hdf_part_of(&b->part).nominal_ms);
}

static bool share_a_variable(const sq_entry *a, const sq_entry *b) {
  for (size_t i = 0; i < a->variables.count; i++)
    if (sq_find_variable(b->variables, a->variables.items[i].name))
      return true;
  return false;
}

/* The two halves of a split cut follow each other, and the second has velocity as well. */
static bool repeats(const sq_entry *earlier, const sq_entry *e) {
  return angle_between(earlier, e) < SAME_ANGLE_DEG && !belong_together(earlier, e) &&
         share_a_variable(earlier, e) &&
         (earlier + 1 != e || earlier->variables.count == e->variables.count);
}

/* Returns the entry after `earlier`, and up to `e`, that the antenna moved farthest to. */
static sq_entry *longest_way_back(sq_entry *earlier, const sq_entry *e) {
  sq_entry *best = NULL;
  for (sq_entry *next = earlier + 1; next <= e; next++)
    if (!belong_together(next - 1, next) &&
        (!best || angle_between(next - 1, next) >= angle_between(best - 1, best)))
      best = next;
  return best ? best : earlier + 1;
}

static sq_entry *end_of_volume(sq_entry *first, sq_entry *end) {
  for (sq_entry *e = first + 1; e < end; e++) {
    const bool sweeps =
        sq_hdf_part_of(&e->part).sweep_count == 1 && sq_hdf_part_of(&first->part).sweep_count == 1;
    if (e->part.first_ms - first->part.first_ms > LONGEST_VOLUME_MS ||
        e->part.range_height != first->part.range_height)
      return e;
    if (!belong_together(e - 1, e) &&
        (!sweeps || e->part.first_ms - e[-1].part.last_ms > LONGEST_PAUSE_MS))
      return e;
    for (sq_entry *earlier = e - 1; sweeps && earlier >= first; earlier--)
      if (repeats(earlier, e))
        return longest_way_back(earlier, e);
  }
  return end;
}

void sq_mark_hdf_volumes(sq_entry *entries, size_t count) {
  for (sq_entry *e = entries, *end = entries + count; e < end;) {
    /* A volume is numbered by its first file, which no other volume has. */
    const size_t volume = e->piece;
    for (const sq_entry *next = end_of_volume(e, end); e < next; e++) {
      sq_hdf_part own = sq_hdf_part_of(&e->part);
      own.volume = volume;
      memcpy(e->part.own, &own, sizeof own);
    }
  }
}
