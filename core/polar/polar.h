/* The inside of a squall_volume, which a reader fills and the other stages read. */
#ifndef SQ_POLAR_H
#define SQ_POLAR_H

#include "base/base.h"
#include "squall/volume.h"

#include <string.h>

/* A caller that bypasses the macros which pass SQUALL_FIELD_COUNT is taken to know these many. */
enum { SQ_FIELDS_OF_RELEASE_1 = SQUALL_AZIMUTHAL_SHEAR + 1 };

/* Level II's two reserved gate codes. */
enum { SQ_GATE_BELOW_THRESHOLD = 0, SQ_GATE_RANGE_FOLDED = 1 };

/* The gates of one moment along one radial, packed as the file had them. A value is
 * (code - offset) / scale. */
typedef struct {
  const uint8_t *codes; /* big-endian if 16 bits wide */
  float scale, offset;
  int16_t first_gate_m;
  uint16_t spacing_m;
  uint16_t count;      /* 0 if the radial lacks the moment */
  uint16_t stored;     /* the gates from here to `count` are below threshold, and not kept */
  uint8_t bytes;       /* per gate: 1 or 2 */
  uint8_t first_value; /* the lowest code that is a measurement */
} sq_gates;

typedef struct {
  int64_t time_ms;
  float azimuth_deg, elevation_deg, nyquist_m_s;
  uint16_t cut, number;
  uint8_t scanned; /* the fields that the file holds, read or not */
  bool opens_volume, ends_volume;
  sq_gates gates[SQUALL_FIELD_COUNT];
} sq_radial;

typedef struct {
  squall_sweep_info info;
  const sq_radial *radials;
  int tilt;  /* the first sweep of the volume at this one's tilt */
  int visit; /* the first of the sweeps in a row at that tilt: a split cut, and any further passes
              */
} sq_sweep;

/* Owns every pointer, and the blocks that the gates point into. */
struct squall_volume {
  char *name; /* for messages */
  squall_volume_info info;
  sq_radial *radials;
  size_t radial_count;
  sq_sweep *sweeps;
  void **buffers;
  size_t buffer_count;
};

/* Sweeps of different volumes, or the halves of a legacy split cut, scan the same tilt if they are
 * closer than this. Within one volume, tilts that are closer still are told apart by `tilt`. */
#define SQ_SAME_TILT_DEG 0.15

/* Along the beam, as measured or derived. */
static inline bool sq_is_velocity(squall_field field) {
  return field == SQUALL_VELOCITY || field == SQUALL_DEALIASED_VELOCITY ||
         field == SQUALL_STORM_RELATIVE_VELOCITY;
}

/* The angle that all sweeps of a tilt go by: that of its first. */
static inline double sq_tilt_deg(const squall_volume *volume, int sweep) {
  return volume->sweeps[volume->sweeps[sweep].tilt].info.elevation_deg;
}

/* Groups the radials into sweeps, and derives the time, fields and sweep count of `info`. */
squall_status sq_volume_index(squall_volume *volume, squall_job *job);

/* `gate` must be below `count`. */
static inline unsigned sq_gate_code(const sq_gates *gates, unsigned gate) {
  if (gate >= gates->stored)
    return SQ_GATE_BELOW_THRESHOLD;
  if (gates->bytes == 1)
    return gates->codes[gate];
  return (unsigned)gates->codes[2 * gate] << 8 | gates->codes[2 * gate + 1];
}

/* Sorts `values` and returns their median. */
double sq_median(float *values, size_t count);

#endif
