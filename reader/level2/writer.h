/* Writes Level II headers and messages (ICD 2620002 and 2620010). */
#ifndef SQ_WRITER_H
#define SQ_WRITER_H

#include "reader/level2/messages.h"

enum { SQ_MAX_CUTS = 32, SQ_METADATA_BYTES = 134 * SQ_MESSAGE_BYTES, SQ_LONGEST_RADIAL = 24000 };

typedef struct {
  double elevation_deg;
  squall_sweep_kind kind;
  int radial_count;
  int64_t start_ms, duration_ms;
} sq_cut_plan;

typedef struct {
  squall_site site;
  int vcp;
  bool legacy;
  int cut_count;
  sq_cut_plan cuts[SQ_MAX_CUTS];
} sq_pattern;

typedef struct {
  int first_gate_m, spacing_m, count; /* The count is 0 if the radial lacks the moment. */
  const float *values;                /* NaN stands for a gate below threshold. */
} sq_written_moment;

/* Cuts and numbers count from 1. */
typedef struct {
  int64_t time_ms;
  float azimuth_deg, elevation_deg, nyquist_m_s;
  int cut, number;
  sq_written_moment moments[SQUALL_FIELD_COUNT];
} sq_written_radial;

/* Each writes into zeroed bytes. */
void sq_write_volume_header(const sq_pattern *pattern, uint8_t out[SQ_VOLUME_HEADER_BYTES]);
void sq_write_metadata(const sq_pattern *pattern, uint8_t out[SQ_METADATA_BYTES]);

/* Marks the radial as simulated, and returns its length. */
size_t sq_write_radial(const sq_pattern *pattern, const sq_written_radial *radial,
                       uint8_t out[SQ_LONGEST_RADIAL]);

#endif
