/* A sweep array is one field of one sweep as a matrix, with a row for each radial in order of
 * azimuth. */
#ifndef SQ_SWEEP_ARRAY_H
#define SQ_SWEEP_ARRAY_H

#include "geo/geodesy.h"
#include "polar/polar.h"

#include <math.h>

enum { SQ_ARRAY_AZIMUTHS = 1440 };

typedef struct {
  sq_radial *radial;
  float azimuth_deg; /* This runs from 0 to 360. */
  bool joined;       /* The next row, or the first after the last, is its neighbour. */
} sq_array_radial;

/* A new array is all zeros. */
typedef struct {
  const sq_sweep *sweep;
  squall_field field;
  squall_gate_layout layout;
  int row_count, gates; /* No row has a value past `gates`. */
  sq_array_radial *rows;
  float *values; /* A gate without an echo is NaN. */
  float spacing_deg;
  int32_t nearest[SQ_ARRAY_AZIMUTHS]; /* Each azimuth has its row, or -1. */
} sq_sweep_array;

/* Unpacks a sweep. The array has no rows if the sweep lacks the field, and must be freed in any
 * case. */
squall_status sq_array_read(const squall_volume *volume, int sweep, squall_field field,
                            sq_sweep_array *array, squall_job *job);
void sq_array_free(sq_sweep_array *array);

/* Gives the sweep array's radials another field. A NaN is clear where the sweep array's own field
 * is, and otherwise unknown. The codes lie in `buffer`, which the volume must take over. */
bool sq_array_write(const sq_sweep_array *array, const float *values, squall_field field,
                    void **buffer);

/* Returns the median of each gate and its eight neighbours, which is NaN where fewer than five have
 * a value. */
float *sq_array_median(const sq_sweep_array *array);

static inline size_t sq_array_size(const sq_sweep_array *p) {
  return (size_t)p->row_count * (size_t)p->gates;
}

static inline float *sq_array_row(const sq_sweep_array *p, int row) {
  return p->values + (size_t)row * (size_t)p->gates;
}

/* Returns the row that lies `steps` clockwise of another, or -1 if there is a gap on the way. */
static inline int sq_array_step(const sq_sweep_array *p, int row, int steps) {
  for (; row >= 0 && steps > 0; steps--)
    row = p->rows[row].joined ? (row + 1) % p->row_count : -1;
  for (; row >= 0 && steps < 0; steps++) {
    row = (row + p->row_count - 1) % p->row_count;
    row = p->rows[row].joined ? row : -1;
  }
  return row;
}

static inline int sq_array_row_at(const sq_sweep_array *p, double azimuth_deg) {
  const int bearing = (int)floor(fmod(azimuth_deg, 360) * (SQ_ARRAY_AZIMUTHS / 360.0));
  return p->row_count ? p->nearest[(bearing + SQ_ARRAY_AZIMUTHS) % SQ_ARRAY_AZIMUTHS] : -1;
}

static inline double sq_array_range_m(const sq_sweep_array *p, int gate) {
  return p->layout.first_gate_m + gate * p->layout.gate_spacing_m;
}

/* Returns the nearest gate, or -1 outside the array. */
static inline int sq_array_gate_at(const sq_sweep_array *p, double range_m) {
  const double gate = (range_m - p->layout.first_gate_m) / p->layout.gate_spacing_m + 0.5;
  return gate >= 0 && gate < p->gates ? (int)gate : -1;
}

/* Lists the sweeps that have a field, from the lowest, and then by time. Returns how many. */
int sq_sweeps_upward(const squall_volume *volume, squall_field field, int *sweeps);

/* Returns the sweep at another's tilt that best shows a field, or -1. */
int sq_sweep_beside(const squall_volume *volume, int sweep, squall_field field);

#endif
