/* Makes a tilt set, which is one field of one radar at one time, with one sweep for each tilt. */
#ifndef SQ_TILT_SET_H
#define SQ_TILT_SET_H

#include "geo/geodesy.h"
#include "grid/grid.h"
#include "kernel/radar.h"
#include "polar/azimuth_index.h"

/* With `align`, each radial is interpolated between its scans before and after `time_ms`, leaving
 * out any that are more than `max_age_ms` away. Otherwise each tilt is taken from its first
 * sweep. */
typedef struct {
  bool align;
  int64_t time_ms, max_age_ms;
} sq_alignment;

/* `volumes` are scans of one radar, in order of time. The tilt set may get no tilts. It must be
 * freed after a failure too. */
squall_status sq_tilt_set_build(const squall_volume *const *volumes, int count, squall_field field,
                                sq_alignment when, sq_tilt_set *tilt_set, squall_job *job);
void sq_tilt_set_free(sq_tilt_set *tilt_set);

SQ_INLINE unsigned sq_tilt_code(const sq_tilt *tilt, bool wide, sq_tilt_radial radial,
                                unsigned gate) {
  if (gate >= radial.stored)
    return gate < radial.count ? SQ_CODE_CLEAR : SQ_CODE_UNKNOWN;
  return wide ? ((const uint16_t *)tilt->codes)[radial.start + gate]
              : ((const uint8_t *)tilt->codes)[radial.start + gate];
}

/* One radar's clear air tells against another's echo only up to `weak`, and less and less from
 * there to `strong`. The weakest echo that a WSR-88D detects is 12 dBZ at its greatest range, so a
 * radar that reports clear air in rain of 30 dBZ has its beam blocked. The other fields do not show
 * how strong an echo is, so all of theirs count as strong. */
SQ_INLINE sq_fading sq_fading_of(const sq_encoding *e) {
  if (e->first_blended != SQ_CODE_CLEAR)
    return (sq_fading){INFINITY, INFINITY, -1, 0};
  const float per_db = (float)(1 / e->scale), zero = (float)(-e->offset / e->scale);
  return (sq_fading){zero - 14 * per_db, zero, zero + 15 * per_db, zero + 30 * per_db};
}

#endif
