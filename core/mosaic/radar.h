/* A tilt set, with the tables that say where its beams go and where there is more than clear air.
 */
#ifndef SQ_RADAR_H
#define SQ_RADAR_H

#include "mosaic/vpr.h"

enum {
  SQ_SECTORS = 256,
  SQ_ANNULUS_M = 2000,
  SQ_ANNULI = (int)SQ_MAX_RANGE_M / SQ_ANNULUS_M + 1,
  SQ_LEAF_LEVELS = 3
};

enum { SQ_WORD_LAYERS = 24, SQ_LAYER_WORDS = SQ_EARTH_LAYERS / SQ_WORD_LAYERS };

/* One value for each tilt. */
typedef float sq_per_tilt[SQ_MAX_TILTS];

typedef struct {
  sq_tilt_set tilt_set;
  uint64_t recipe;  /* a hash of what it was made from, where that matters */
  int extra_owners; /* besides its first owner; each destroys it */
  float reach_m;    /* along the ground, under the top of the grid */
  float half_beam;
  sq_vpr *vprs; /* or NULL */
  sq_per_tilt sine, cosine, first_gate_m, per_metre, gate_count, per_quarter;
  uint32_t bridges; /* bit i: tilts i and i + 1 are near enough to interpolate between */
  /* Bit i: somewhere in the cell, tilt i has an echo or a hole. Elsewhere no gate need be read. */
  uint32_t busy[SQ_SECTORS][SQ_ANNULI];
} sq_radar;

/* Takes the tilt set over. The radar must be destroyed after a failure too. */
squall_status sq_radar_create(sq_tilt_set *tilt_set, sq_radar **radar, squall_job *job);
void sq_radar_destroy(sq_radar *radar);

/* Whether any tilt is busy within `radius_m` of a point. */
bool sq_radar_is_busy(const sq_radar *radar, const double east_north_m[2], double radius_m);

/* The side of a square as large as a gate of the lowest tilt. */
double sq_radar_footprint_m(const sq_radar *radar, double ground_m);

#endif
