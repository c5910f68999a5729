/* Makes a tilt set, which is one field of one radar at one time, with one sweep for each tilt. */
#ifndef SQ_TILT_SET_H
#define SQ_TILT_SET_H

#include "geo/geodesy.h"
#include "grid/grid.h"
#include "grid/source.h"
#include "kernel/radar.h"
#include "polar/azimuth_index.h"

/* The radials of one elevation, with one set of gates. */
typedef struct {
  double elevation_deg;
  squall_gate_layout layout;
  /* Neighbours that differ by more codes than this lie across a fold, and are not blended. */
  float fold;
  void *codes; /* These are in the field's encoding. */
  sq_tilt_radial *radials;
  int radial_count;
  /* The radials' azimuths and their usual gap are in bins. Only the host has them. */
  float *headings, spacing;
  sq_bearing bearings[SQ_AZIMUTH_BINS];
} sq_tilt;

/* One field of one radar at one time. */
typedef struct {
  sq_source source;
  bool simulated;
  double beam_width_deg;
  sq_encoding encoding;
  /* This factor of the weight is under 1 if the scans are far from the wanted time. */
  float freshness;
  int tilt_count;
  sq_tilt *tilts; /* The lowest comes first. */
} sq_tilt_set;

/* With `align`, each radial is interpolated between its scans before and after `time_ms`, leaving
 * out any that are more than `max_age_ms` away. Otherwise each tilt is taken from its first
 * sweep. */
typedef struct {
  bool align;
  int64_t time_ms, max_age_ms;
} sq_alignment;

/* A sweep as it was measured, on the gates of its tilt. */
typedef struct {
  sq_tilt tilt;   /* Only its radials and their azimuths are set. */
  float *seconds; /* Each radial was measured this long after the wanted time. */
} sq_timed_sweep;

enum { SQ_NO_SWEEP = -1 };

/* What one radial of a tilt was made from. */
typedef struct {
  int sweeps[2]; /* The second is the later. Either may be SQ_NO_SWEEP. */
  float share;   /* This is the later one's. */
  int count;     /* The two reach this many gates. */
} sq_origin;

typedef struct {
  sq_timed_sweep *sweeps;
  int sweep_count;
  sq_origin *origins; /* Each radial of the tilt has one. */
} sq_tilt_history;

/* A history keeps the sweeps of a tilt set apart, so that they can be advected once the motion is
 * known and the volumes are gone. A new one is all zeros. */
typedef struct {
  sq_tilt_history tilts[SQ_MAX_TILTS];
} sq_history;

/* `volumes` are scans of one radar, in order of time. The tilt set may get no tilts. It and the
 * history, which may be NULL, must be freed after a failure too. */
squall_status sq_tilt_set_build(const squall_volume *const *volumes, int count, squall_field field,
                                sq_alignment when, sq_tilt_set *tilt_set, sq_history *history,
                                squall_job *job);
void sq_tilt_set_free(sq_tilt_set *tilt_set);
void sq_history_free(sq_history *history);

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
