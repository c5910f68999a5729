/* One volume scan of one radar, in the radar's own polar coordinates. */
#ifndef SQUALL_VOLUME_H
#define SQUALL_VOLUME_H

#include "squall/field.h"
#include "squall/map.h"

typedef struct squall_volume squall_volume;

typedef struct {
  char id[8]; /* "KLOT" */
  double latitude_deg, longitude_deg;
  double height_m; /* of the antenna, above sea level */
} squall_site;

typedef struct {
  squall_site site; /* with an empty id and a NaN position if nothing says where the radar is */
  int64_t time_ms;  /* of the first radial */
  int vcp;          /* volume coverage pattern; 0 if unknown */
  int sweep_count;
  squall_fields fields; /* those that were read and that some sweep holds */
  bool simulated;
  bool unfolds_velocity; /* the radar dealiases its velocity itself, as a TDWR does */
  double beam_width_deg; /* between the half-power points */
  SQUALL_RESERVED(15);
} squall_volume_info;

typedef enum {
  SQUALL_SWEEP_SURVEILLANCE, /* no velocity: the first half of a split cut */
  SQUALL_SWEEP_DOPPLER,      /* the second half */
  SQUALL_SWEEP_COMBINED,     /* every moment in one turn of the antenna */
  SQUALL_SWEEP_RANGE_HEIGHT  /* The antenna moves in elevation, at one azimuth. */
} squall_sweep_kind;

/* A sweep is a run of radials with one cut number. */
typedef struct {
  int cut;
  int64_t time_ms;      /* of the first radial */
  double elevation_deg; /* the median over its radials */
  double nyquist_m_s;   /* the median over its radials; 0 if unknown */
  int radial_count;
  squall_fields fields;
  squall_sweep_kind kind;
  bool repeat; /* returns to a tilt that the volume had left: SAILS, MRLE or a TDWR rescan */
  SQUALL_RESERVED(16);
} squall_sweep_info;

typedef struct {
  double first_gate_m; /* slant range to the centre of the first gate; can be negative */
  double gate_spacing_m;
  int gate_count; /* of the longest radial */
} squall_gate_layout;

typedef struct {
  int64_t valid;    /* gates that hold a measurement */
  double mean, max; /* over those; NaN if there are none */
} squall_gate_summary;

SQUALL_API void squall_volume_destroy(squall_volume *volume);
SQUALL_API squall_volume_info squall_volume_describe(const squall_volume *volume);

/* Sweeps count from 0, in the order of the scan. */
SQUALL_API squall_sweep_info squall_sweep_describe(const squall_volume *volume, int sweep);

/* All zero if the sweep lacks the field. */
SQUALL_API squall_gate_layout squall_sweep_layout(const squall_volume *volume, int sweep,
                                                  squall_field field);
SQUALL_API squall_gate_summary squall_sweep_summarise(const squall_volume *volume, int sweep,
                                                      squall_field field);

/* A sweep as a structured grid. Each cell is a gate.
 * Along the range run `size[0]` points, and round in azimuth `size[1]`. */
typedef struct {
  int size[2];
  float *points; /* x, y, z */
  /* The cells of each field, NaN without an echo. NULL for a field that was not asked for. */
  float *values[SQUALL_FIELD_CAPACITY];
} squall_cone;

/* `fields` must share one with the sweep. Moments with longer gates than others are repeated, and a
 * gap in azimuth is a row of empty cells. The caller frees each array with free(). */
SQUALL_API squall_status squall_sweep_cone_in(const squall_volume *volume, int sweep,
                                              squall_fields fields, const squall_frame *frame,
                                              squall_cone *cone, squall_job *job);
/* The same in the Map frame. */
SQUALL_API squall_status squall_sweep_cone(const squall_volume *volume, int sweep,
                                           squall_fields fields, const squall_map *map,
                                           double vertical_exaggeration, squall_cone *cone,
                                           squall_job *job);

/* Whether a sweep is the first of the lowest tilt that holds one of `fields`. */
SQUALL_API bool squall_sweep_is_lowest(const squall_volume *volume, int sweep,
                                       squall_fields fields);

/* "range-height", or "surveillance", "Doppler" or "combined" after "SAILS " for a repeat. */
SQUALL_API const char *squall_sweep_kind_name(const squall_sweep_info *info);

#endif
