/* One field of one radar at one time: a sweep for each tilt, ready for quick look-up. */
#ifndef SQ_TILT_SET_H
#define SQ_TILT_SET_H

#include "geo/geodesy.h"
#include "grid/grid.h"
#include "polar/azimuth_index.h"

enum { SQ_MAX_TILTS = 32, SQ_NO_RADIAL = 0xFFF };

/* The gridder reads radials, bearings and codes 32 bits at a time, and so a little past the last
 * code.
 */
enum { SQ_SPARE_BYTES = 4 };

typedef struct {
  uint32_t start;  /* in the tilt's codes */
  uint16_t stored; /* the gates from here to `count` are clear */
  uint16_t count;
} sq_tilt_radial;

/* The two radials round an azimuth. */
typedef struct {
  uint32_t nearest : 12; /* SQ_NO_RADIAL in a gap */
  uint32_t other : 12;
  uint32_t weight : 8; /* of the other, in 256ths */
} sq_bearing;

typedef struct {
  double elevation_deg;
  squall_gate_layout layout;
  float fold;  /* neighbours that differ by more codes lie across a fold, and are not blended */
  void *codes; /* in the field's encoding */
  sq_tilt_radial *radials;
  int radial_count;
  float *headings, spacing; /* of the radials, in bins; only on the host */
  sq_bearing bearings[SQ_AZIMUTH_BINS];
} sq_tilt;

typedef struct {
  squall_source source;
  bool simulated;
  double beam_width_deg;
  sq_encoding encoding;
  float freshness; /* 1, or less for a radar whose scans are far from the wanted time */
  int tilt_count;
  sq_tilt *tilts; /* from the lowest */
} sq_tilt_set;

/* Aligning takes each radial between its scans before and after a time, and none that is older or
 * newer than the limit. Otherwise each tilt is taken from its first sweep. */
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

/* Between an echo and a clear gate, reflectivity falls towards `stand_in`, and turns clear once it
 * is both past halfway and below `floor`. Other fields keep their value as far as halfway. */
typedef struct {
  float stand_in, floor; /* codes, like the next two */
  float weak, strong;
} sq_fading;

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
