/* The polar model: the inside of a squall_volume, which any format fills and the later stages
 * read. */
#ifndef SQ_POLAR_H
#define SQ_POLAR_H

#include "base/base.h"
#include "polar/field.h"
#include "squall/volume.h"

#include <math.h>
#include <string.h>

/* A caller that bypasses the macros which pass SQUALL_FIELD_COUNT is taken to know these many. */
enum { SQ_FIELDS_OF_RELEASE_1 = SQUALL_AZIMUTHAL_SHEAR + 1 };

enum { SQ_NO_CODE = -1 };

/* The meaning of a gate's code. Each format keeps the codes of its files, and describes them here,
 * so that reading takes no pass over the gates. */
typedef struct {
  float zero, per_unit;        /* The value of an echo is (code - zero) / per_unit. */
  uint16_t clear, clear_count; /* This run of at least one code means that there was no echo. */
  int32_t unknown; /* This code means that nothing could be measured. It may be SQ_NO_CODE. */
} sq_gate_coding;

/* The gates of one field along one radial. */
typedef struct {
  void *codes; /* These are unsigned, aligned, and in the machine's byte order. */
  sq_gate_coding coding;
  float first_gate_m, spacing_m; /* The first is the slant range to the centre of gate 0. */
  uint16_t count;                /* This is 0 if the radial lacks the field. */
  uint16_t stored; /* The gates from here up to `count` are clear, and have no codes. */
  uint8_t bytes;   /* A code takes 1 or 2 bytes. */
} sq_gates;

typedef struct {
  int64_t time_ms;
  float azimuth_deg, elevation_deg, nyquist_m_s;
  int cut;               /* Radials in a row that have the same cut form a sweep. */
  squall_fields scanned; /* The radar measured these fields, whether or not they were read. */
  bool marks_folding;    /* A gate is unknown only where it is folded in range. */
  bool range_height;     /* Its sweep moves in elevation. */
  sq_gates gates[SQ_FIELD_SLOTS];
} sq_radial;

typedef struct {
  squall_sweep_info info;
  const sq_radial *radials;
  int tilt; /* This is the index of the volume's first sweep at the same tilt. */
  /* This is the index of the first of the sweeps in a row at that tilt, which are a split cut and
   * any further passes. */
  int visit;
} sq_sweep;

/* A volume owns all that it points to, and the buffers that the gates point into. */
struct squall_volume {
  char *name; /* Messages use this name. */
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

/* Returns whether a field is a velocity along the beam, as measured or derived. */
static inline bool sq_is_velocity(squall_field field) {
  return field == SQUALL_VELOCITY || field == SQUALL_DEALIASED_VELOCITY ||
         field == SQUALL_STORM_RELATIVE_VELOCITY;
}

/* Returns the angle that all the sweeps of a tilt go by, which is that of the first. */
static inline double sq_tilt_deg(const squall_volume *volume, int sweep) {
  return volume->sweeps[volume->sweeps[sweep].tilt].info.elevation_deg;
}

/* Returns whether a sweep turns in azimuth, and is not a vertical look for calibration. Only such
 * sweeps are gridded and analysed. */
static inline bool sq_is_tilt(const sq_sweep *sweep) {
  return sweep->info.kind != SQUALL_SWEEP_RANGE_HEIGHT && sweep->info.elevation_deg < 89;
}

/* Groups the radials into sweeps, and derives the time, fields and sweep count of `info`. */
squall_status sq_volume_index(squall_volume *volume, squall_job *job);

/* `gate` must be below `count`. */
static inline unsigned sq_gate_code(const sq_gates *gates, unsigned gate) {
  if (gate >= gates->stored)
    return gates->coding.clear;
  return gates->bytes == 1 ? ((const uint8_t *)gates->codes)[gate]
                           : ((const uint16_t *)gates->codes)[gate];
}

/* `gate` must be below `stored`. */
static inline void sq_set_gate_code(const sq_gates *gates, unsigned gate, unsigned code) {
  if (gates->bytes == 1)
    ((uint8_t *)gates->codes)[gate] = (uint8_t)code;
  else
    ((uint16_t *)gates->codes)[gate] = (uint16_t)code;
}

/* These two have no branches, so loops over gates vectorise. */
SQ_INLINE bool sq_gate_is_clear(sq_gate_coding coding, int code) {
  return (unsigned)(code - coding.clear) < coding.clear_count;
}

SQ_INLINE bool sq_gate_is_echo(sq_gate_coding coding, int code) {
  return !sq_gate_is_clear(coding, code) & (code != coding.unknown);
}

/* Returns NaN unless the code is an echo's. */
SQ_INLINE float sq_gate_value(sq_gate_coding coding, int code) {
  const float value = ((float)code - coding.zero) / coding.per_unit;
  return sq_gate_is_echo(coding, code) ? value : NAN;
}

/* Sorts `values` and returns their median. */
double sq_median(float *values, size_t count);

#endif
