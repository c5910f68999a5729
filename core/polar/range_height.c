/* Sorts the rays of range-height sweeps by elevation, and deals them out into tilts. */
#include "polar/range_height.h"

#include "kernel/radar.h"

#include <stdlib.h>

/* Rays closer than this are one, as where the antenna turns back. */
#define SAME_ANGLE_DEG 0.02F
#define WIDEST_RISE_DEG 2.0F

bool sq_is_range_height(const squall_volume *volume) {
  bool any = false;
  for (const sq_sweep *s = volume->sweeps; s < volume->sweeps + volume->info.sweep_count; s++) {
    if (sq_is_tilt(s))
      return false;
    any |= s->info.kind == SQUALL_SWEEP_RANGE_HEIGHT;
  }
  return any;
}

/* Of two rays at one angle the later comes first, since the first rays of a sweep are still on
 * their way to it. */
static int by_angle(const void *left, const void *right) {
  const sq_rise *a = left, *b = right;
  return a->angle_deg != b->angle_deg ? SQ_ORDER(a->angle_deg, b->angle_deg)
                                      : SQ_ORDER(b->radial, a->radial);
}

int sq_list_rises(const sq_sweep *sweep, sq_rise *rises) {
  const int all = sweep->info.radial_count;
  for (int i = 0; i < all; i++) {
    const sq_radial *r = &sweep->radials[i];
    const bool far = fabsf(remainderf(r->azimuth_deg - sweep->radials->azimuth_deg, 360)) > 90;
    rises[i] = (sq_rise){far ? 180 - r->elevation_deg : r->elevation_deg, .radial = r};
  }
  qsort(rises, (size_t)all, sizeof *rises, by_angle);
  int count = 0;
  for (int i = 0; i < all; i++)
    if (count == 0 || rises[i].angle_deg - rises[count - 1].angle_deg > SAME_ANGLE_DEG)
      rises[count++] = rises[i];
  for (int i = 0; i < count; i++) {
    const float own = rises[i].angle_deg, below = i > 0 ? own - rises[i - 1].angle_deg : INFINITY,
                above = i + 1 < count ? rises[i + 1].angle_deg - own : INFINITY;
    rises[i].low_deg = own - fminf(i > 0 ? below : above, WIDEST_RISE_DEG) / 2;
    rises[i].high_deg = own + fminf(i + 1 < count ? above : below, WIDEST_RISE_DEG) / 2;
  }
  return count;
}

/* As in a volume scan, the tilts are half a degree apart at first, and farther apart higher up. */
static float tilt_deg(int tilt) {
  return 5 * expm1f(0.09F * (float)tilt);
}

/* Adds the ray of a sweep that is nearest to a tilt, on the side of the zenith that `far` says. */
static void add_nearest(const sq_sweep *sweep, int tilt, bool far, squall_volume *tilted) {
  const sq_radial *best = NULL;
  float least_deg = (tilt_deg(tilt + 1) - tilt_deg(tilt)) / 2;
  for (const sq_radial *r = sweep->radials; r < sweep->radials + sweep->info.radial_count; r++) {
    const float off_deg = fabsf(r->elevation_deg - tilt_deg(tilt));
    if (off_deg <= least_deg &&
        far == (fabsf(remainderf(r->azimuth_deg - sweep->radials->azimuth_deg, 360)) > 90)) {
      best = r;
      least_deg = off_deg;
    }
  }
  if (!best)
    return;
  sq_radial *own = &tilted->radials[tilted->radial_count++];
  *own = *best;
  own->cut = tilt + 1;
  own->range_height = false;
}

squall_status sq_tilts_of_range_heights(const squall_volume *volume, squall_volume **tilted,
                                        squall_job *job) {
  squall_volume *made = *tilted = calloc(1, sizeof *made);
  if (made)
    made->radials =
        malloc((size_t)volume->info.sweep_count * 2 * SQ_MAX_TILTS * sizeof *made->radials);
  if (!made || !made->radials)
    return SQ_NO_MEMORY(job);
  for (int tilt = 0; tilt < SQ_MAX_TILTS; tilt++)
    for (int i = 0; i < 2 * volume->info.sweep_count; i++)
      add_nearest(&volume->sweeps[i / 2], tilt, i % 2, made);
  made->info = volume->info;
  made->info.sweep_count = 0;
  const squall_status status = made->radial_count > 0 ? sq_volume_index(made, job) : SQUALL_OK;
  made->info.time_ms = volume->info.time_ms;
  return status;
}
