/* Puts a volume together from whole sweeps, in which every radial has the same gates. */
#ifndef SQ_BUILDER_H
#define SQ_BUILDER_H

#include "polar/polar.h"

/* The largest real volumes have a tenth of these. */
enum { SQ_MOST_SWEEPS = 1000, SQ_MOST_RADIALS = 200000, SQ_MOST_GATES = 20000 };

typedef struct {
  int64_t time_ms;
  float azimuth_deg, elevation_deg, nyquist_m_s;
} sq_ray;

/* A run of a volume's radials. */
typedef struct {
  size_t first, count;
} sq_run_of_radials;

/* Each of these fails with SQUALL_BAD_INPUT, and a message that does not name the file. */

squall_status sq_check_rays(const sq_ray *rays, size_t count, squall_job *job);
squall_status sq_add_sweep(squall_volume *volume, const sq_ray *rays, size_t count,
                           bool range_height, sq_run_of_radials *added, squall_job *job);

/* `gates` describes each radial. Its codes start with the number that each has stored, in 16 bits,
 * and go on with those of one radial after another. The volume takes them over, after a failure
 * too. */
squall_status sq_add_moment(squall_volume *volume, sq_run_of_radials sweep, squall_field field,
                            sq_gates gates, squall_job *job);

/* Gives 16-bit codes to values in which NaN is unknown and minus infinity is clear. The step is a
 * power of two, so halves and the like stay exact. */
sq_gate_coding sq_quantise(const float *values, size_t count, uint16_t *codes);

#endif
